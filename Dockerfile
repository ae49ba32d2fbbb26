FROM python:3.11-slim-bookworm

# For `fcm backup` and `fcm restore`. Its version must be the server's.
RUN apt-get update && apt-get install -y --no-install-recommends postgresql-client-15 && rm -rf /var/lib/apt/lists/*

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source && rm -rf /source

RUN useradd --system portal && install -d -o portal -m 700 /data
USER portal
WORKDIR /data
ENV FCM_DATA_DIR=/data
EXPOSE 8000
CMD ["gunicorn", "portal.wsgi", "--bind=0.0.0.0:8000", "--threads=2", "--preload", "--no-control-socket"]
