// Gives each action of the user at most one entry in the browser's history. Streamlit makes two when the server opens
// another page, one for the query and one for the path. And after Back, a late answer about the page that was left
// would add an entry, which wipes out those ahead.
if (!Object.hasOwn(history, "pushState")) {
  const add = history.pushState.bind(history);
  const amend = history.replaceState.bind(history);
  const ignore = () => {};
  let next = amend;

  for (const kind of ["pointerdown", "keydown", "input"]) {
    addEventListener(kind, () => (next = add), true);
  }
  // A screen reader clicks without a pointer.
  addEventListener("click", (event) => event.detail === 0 && (next = add), true);
  addEventListener("popstate", () => (next = ignore), true);

  history.pushState = (...entry) => {
    next(...entry);
    if (next === add) next = amend;
  };
}
