const table = document.getElementById("jobs");
const filter = document.getElementById("filter");
const rows = [...table.tBodies[0].rows];
const heads = [...table.tHead.rows[0].cells];

function show() {
  const words = filter.value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    const text = `${row.cells[0].textContent} ${row.lastElementChild.textContent}`.toLowerCase();
    row.hidden = !words.every((word) => text.includes(word));
  }
  const shown = rows.filter((row) => !row.hidden).length;
  document.getElementById("shown").textContent = `${shown} of ${rows.length} shown`;
}

function compare(one, other) {
  return one.dataset.order
    ? one.dataset.order - other.dataset.order
    : one.textContent.localeCompare(other.textContent, "en", { numeric: true });
}

function sortBy(head) {
  const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  heads.forEach((other) => other.removeAttribute("aria-sort"));
  head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  rows.sort((one, other) => sign * compare(one.cells[head.cellIndex], other.cells[head.cellIndex]));
  table.tBodies[0].append(...rows);
}

function openJob(hash) {
  document.getElementById(hash.slice(1))?.setAttribute("open", "");
}

filter.addEventListener("input", show);
heads.forEach((head) => head.addEventListener("click", () => sortBy(head)));
table.querySelectorAll("a").forEach((link) => link.addEventListener("click", () => openJob(link.hash)));
openJob(location.hash);
show();
