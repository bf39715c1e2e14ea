const filter = document.getElementById("filter");
const outcome = document.getElementById("outcome");
const jobs = [...document.querySelectorAll(".job")].map((row) => ({ row, text: row.textContent.toLowerCase() }));

function show() {
  const words = filter.value.toLowerCase().split(/\s+/);
  let shown = 0;
  for (const { row, text } of jobs) {
    const wanted = !outcome.value || row.dataset.outcome === outcome.value;
    row.hidden = !(wanted && words.every((word) => text.includes(word)));
    if (!row.hidden) shown++;
  }
  document.getElementById("shown").textContent = `${shown} of ${jobs.length} shown`;
}

filter.addEventListener("input", show);
outcome.addEventListener("change", show);
for (const link of document.querySelectorAll("[data-filter]")) {
  link.addEventListener("click", () => {
    filter.value = link.dataset.filter;
    outcome.value = "";
    show();
  });
}
show();
