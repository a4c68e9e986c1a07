import { type Content, type Html, html } from "./html";

/** Numbers the figures and the tables in the order in which they are made. */
export class Captions {
  private figures = 0;
  private tables = 0;

  figure(chart: Content, caption: Content): Content {
    if (chart === undefined) return undefined;
    return html`<figure>${chart}<figcaption><b>Figure ${++this.figures}.</b> ${caption}</figcaption></figure>`;
  }

  table(caption: Content): Html {
    return html`<p class="caption"><b>Table ${++this.tables}.</b> ${caption}</p>`;
  }
}
