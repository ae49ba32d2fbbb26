// Counts from the seconds that the server gave, so that a wrong clock on this computer cannot mislead.
const ends = new WeakMap();

function showTimers() {
  for (const timer of document.querySelectorAll("[data-seconds-left]")) {
    if (!ends.has(timer)) ends.set(timer, Date.now() + 1000 * Number(timer.dataset.secondsLeft));
    const left = Math.max(0, Math.floor((ends.get(timer) - Date.now()) / 1000));
    const parts = [Math.floor(left / 3600), Math.floor(left / 60) % 60, left % 60];
    timer.textContent = parts.map((part) => String(part).padStart(2, "0")).join(":");
  }
}

showTimers();
setInterval(showTimers, 250);
