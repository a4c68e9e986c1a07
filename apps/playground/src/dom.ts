// Text only ever enters the page as text nodes and attribute values.

export function byId<T extends Element = HTMLElement>(id: string): T {
  return document.querySelector(`#${id}`) as T;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

export function fillTable(table: HTMLElement, [header = [], ...rows]: readonly (readonly string[])[]): void {
  const row = (cells: readonly string[], tag: "th" | "td"): Node =>
    element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  table.replaceChildren(
    element("thead", {}, row(header, "th")),
    element("tbody", {}, ...rows.map((cells) => row(cells, "td"))),
  );
}

/** Shows a message under one input, and under no other. Without an input it clears them all. */
export function showFault(input?: HTMLElement, message = ""): void {
  if (input?.getAttribute("aria-invalid") && document.querySelector("#fault")?.textContent === message) return;
  document.querySelector("#fault")?.remove();
  for (const marked of document.querySelectorAll("[aria-invalid]")) {
    for (const name of ["aria-invalid", "aria-describedby"]) marked.removeAttribute(name);
  }
  input?.setAttribute("aria-invalid", "true");
  input?.setAttribute("aria-describedby", "fault");
  input?.after(element("span", { id: "fault", className: "fault", role: "alert" }, message));
}
