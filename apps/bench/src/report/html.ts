/** Markup. Whatever else goes into a template is text, and is escaped. */
export class Html {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type Content = Html | string | number | false | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Html) return content.source;
  if (content === false || content === undefined) return "";
  if (typeof content === "object") return content.map(sourceOf).join("");
  return String(content).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...contents: readonly Content[]): Html {
  return new Html(parts.map((part, place) => part + sourceOf(contents[place])).join(""));
}

/** `alignment` has a letter for each column: `l` for text, `r` for numbers. */
export function table(alignment: string, head: readonly Content[], rows: readonly (readonly Content[])[]): Html {
  const cells = (tag: "th" | "td", row: readonly Content[]): Html[] =>
    row.map((cell, column) => html`<${tag}${alignment[column] === "r" && html` class="r"`}>${cell}</${tag}>`);
  const body = rows.map((row) => html`<tr>${cells("td", row)}</tr>`);
  return html`<div class="scroll"><table><thead><tr>${cells("th", head)}</tr></thead><tbody>${body}</tbody></table></div>\n`;
}

export const folded = (summary: Content, content: Content): Html =>
  html`<details><summary>${summary}</summary>${content}</details>\n`;

/** 2.5 × 10⁻⁸, as it is printed. */
export function typeset(value: number): Html {
  const [mantissa, exponent] = value.toExponential().split("e");
  return html`${mantissa !== "1" && `${mantissa} × `}10<sup>${exponent.replace("-", "−").replace("+", "")}</sup>`;
}
