import time
from base64 import b32decode

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP


def code_for(key):
    """What an authenticator app would show now (RFC 6238)."""
    return TOTP(b32decode(key), 6, SHA1(), 30).generate(time.time()).decode()
