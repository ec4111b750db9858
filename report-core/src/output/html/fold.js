document.documentElement.classList.add("script");
document.addEventListener("change", ({ target }) => {
  if (!target.matches("input.inner")) return;
  const header = target.closest("tr"), level = Number(target.value);
  let row = header;
  while ((row = row.nextElementSibling) && !(Number(row.dataset.edge) <= level)) {
    row.folds = (row.folds || 0) + (target.checked ? -1 : 1);
    row.hidden = row.folds > 0;
  }
});
