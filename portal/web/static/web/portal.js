// Every page works without this. It adds conveniences.

// The first use of each market term opens its meaning in place.
function explainTerms() {
  const places = "main :is(.intro, .note, .card > p, .card dt, .card li > .hint, tbody th, .checks li)";
  const untouched = "a, button, label, summary, code, .terms, .meaning, [role=alert], [role=status]";
  document.querySelectorAll(".terms dt").forEach((term, number) => {
    const pattern = new RegExp(term.dataset.pattern, "i");
    for (const place of document.querySelectorAll(places)) {
      const texts = document.createTreeWalker(place, NodeFilter.SHOW_TEXT);
      for (let text; (text = texts.nextNode()); ) {
        const found = !text.parentElement.closest(untouched) && text.data.match(pattern);
        if (found) return addMeaning(text.splitText(found.index), found[0], term, `meaning-${number}`);
      }
    }
  });
}

function addMeaning(text, words, term, id) {
  const meaning = Object.assign(document.createElement("div"), { id, className: "meaning", popover: "auto" });
  meaning.append(Object.assign(document.createElement("strong"), { textContent: term.textContent }));
  meaning.append(term.nextElementSibling.textContent);
  const button = Object.assign(document.createElement("button"), { type: "button", className: "term", textContent: words });
  button.setAttribute("popovertarget", id);
  // A title and no label, so that a row's heading is still read out as it is written.
  button.title = "What it means";
  text.data = text.data.slice(words.length);
  // A line may break before any button, which would strand an opening bracket.
  const bracket = text.previousSibling.data.endsWith("(") ? text.previousSibling.splitText(text.previousSibling.length - 1) : "";
  const together = Object.assign(document.createElement("span"), { className: "nowrap" });
  text.before(together);
  together.append(bracket, button);
  document.querySelector("main").append(meaning);
}

// The menu keeps closed the sections that its reader closed, and shows where they are.
function rememberMenu() {
  for (const section of document.querySelectorAll(".menu details")) {
    const key = `closed: ${section.querySelector("summary").textContent}`;
    if (localStorage.getItem(key) && !section.querySelector("[aria-current]")) section.open = false;
    section.addEventListener("toggle", () => (section.open ? localStorage.removeItem(key) : localStorage.setItem(key, "yes")));
  }
  const current = document.querySelector(".menu [aria-current]");
  if (current) current.closest(".menu").scrollTop = current.offsetTop - innerHeight / 2;
}

// A file takes a while to send and to check, and the page that answers comes only then.
function showProgress({ target: form }) {
  const hasFile = [...form.querySelectorAll("[type=file]")].some((input) => input.files.length);
  if (!(hasFile || form.matches("[data-slow]")) || form.querySelector("progress")) return;
  const status = Object.assign(document.createElement("p"), { role: "status" });
  const bar = Object.assign(document.createElement("progress"), { ariaLabel: "Progress" });
  // A screen reader has the bar, and would announce each new count.
  const count = Object.assign(document.createElement("span"), { className: "hint", ariaHidden: "true" });
  status.append("Working on the file… ", bar, count);
  form.append(status);
  addEventListener("pageshow", () => status.remove(), { once: true });
  followProgress(bar, count);
}

async function followProgress(bar, count) {
  const bytes = [...crypto.getRandomValues(new Uint8Array(16))];
  const watcher = bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("");
  document.cookie = `progress=${watcher}; path=/; max-age=600; samesite=strict`;
  while (bar.isConnected) {
    await new Promise((resolve) => setTimeout(resolve, 700));
    const asked = fetch(`/progress/${watcher}/`, { credentials: "omit" });
    const { doing, done, total } = await asked.then((answer) => answer.json()).catch(() => ({}));
    if (!total) continue;
    Object.assign(bar, { max: total, value: done });
    count.textContent = ` ${doing}: ${done} of ${total}`;
  }
}

// On a narrow screen, a table that does not fit shows each row as a card. A list does so by its style alone.
function foldTables(within = document) {
  const isNarrow = matchMedia("(max-width: 60rem)").matches;
  for (const sheet of within.querySelectorAll(".sheet:not(.stacks)")) {
    sheet.classList.remove("folded");
    if (!isNarrow || sheet.scrollWidth <= sheet.clientWidth) continue;
    if (sheet.querySelector("[rowspan]")) continue; // its cells belong to no one row
    labelCells(sheet);
    sheet.classList.add("folded");
  }
}

function labelCells(sheet) {
  const labels = [...sheet.querySelectorAll("thead th")].map((heading) => heading.textContent);
  for (const cell of sheet.querySelectorAll(":is(tbody, tfoot) tr > *")) {
    cell.dataset.label = labels[cell.cellIndex];
    cell.toggleAttribute("data-long", cell.textContent.trim().length > 32);
  }
}

if ("popover" in HTMLElement.prototype) explainTerms();
rememberMenu();
document.addEventListener("submit", showProgress);
foldTables();
document.addEventListener("htmx:afterSettle", (event) => foldTables(event.target));
document.addEventListener("toggle", (event) => foldTables(event.target), true);
// A phone also reports a resize when its address bar slides away, and refolding then would lose the reader's place.
let foldedAt = innerWidth;
addEventListener("resize", () => {
  if (foldedAt !== innerWidth) foldTables();
  foldedAt = innerWidth;
});
