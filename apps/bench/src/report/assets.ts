export const STYLE = `
:root { color-scheme: light; }
body { font: 15px/1.45 Charter, "Bitstream Charter", Cambria, "Liberation Serif", Georgia, serif; color: #1a1a1a;
  background: white; max-width: 1240px; margin: 2.5rem auto; padding: 0 1.5rem; }
h1 { font-size: 1.9rem; margin: 0 0 .3rem; }
h2 { font-size: 1.35rem; margin: 2.4rem 0 .6rem; padding-bottom: .2rem; border-bottom: 1px solid #ccc; }
h3 { font-size: 1.08rem; margin: 1.8rem 0 .3rem; }
p, ul, nav { max-width: 56rem; margin: .5rem 0; }
h2, p, li, figcaption { overflow-wrap: anywhere; }
a { color: #0b4f8a; text-decoration: none; }
a:hover { text-decoration: underline; }
sup { line-height: 0; }
code, .problem { font: .85em ui-monospace, Menlo, Consolas, "Liberation Mono", monospace; }
.faint, .problem, .note, small { color: #555; }
.alert { color: #c00000; }
.caption, figcaption, .note, details, .key { font-size: .875rem; }
.caption { margin-top: 1.3rem; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; border-block: 1.5px solid; margin: .3rem 0; font-size: .875rem;
  font-variant-numeric: tabular-nums lining-nums; }
thead { border-bottom: .75px solid; }
th, td { padding: .15rem .6rem; text-align: left; vertical-align: top; }
thead th { vertical-align: bottom; padding-top: .4rem; }
td small { display: block; }
.r { text-align: right; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 540px), 1fr)); gap: 1.4rem 2rem;
  margin: 1.2rem 0; align-items: start; }
.figures > * { min-width: 0; break-inside: avoid; }
.figures details table { font-size: .78rem; white-space: nowrap; }
.figures details :is(td, th) { padding: 0 .35rem; }
figure { margin: 0; position: relative; }
.chart svg { max-width: 100%; height: auto; }
figure button { position: absolute; top: 0; right: 0; font-size: .75rem; opacity: 0; cursor: pointer; }
figure:hover button, figure button:focus { opacity: 1; }
summary { color: #0b4f8a; cursor: pointer; }
.empty { padding: 2rem 1rem; border: 1px dashed #bbb; }
.grid { font-size: .75rem; white-space: nowrap; }
.grid :is(th, td) { padding: .05rem .3rem; }
.grid tbody th { font-weight: normal; position: sticky; left: 0; background: inherit; }
.grid tbody tr { background: white; }
.grid tbody tr:nth-child(even) { background: #f5f5f5; }
.grid i, .key i { display: inline-block; width: 9px; text-align: center;
  font: 10px/14px "DejaVu Sans", "Segoe UI Symbol", Arial, sans-serif; }
.key span { margin-right: .8rem; white-space: nowrap; }
.time { display: inline-block; min-width: 2.7em; margin-left: .3em; }
.best { font-weight: bold; }
i.converged { color: #0072b2; }
i.inaccurate { color: #a86400; }
i.answered { color: #666; }
:is(.grid, .key) i:is(.wrong, .failed, .timeout) { font-weight: bold; }
i.wrong { color: white; background: #c00000; }
i.failed { color: #c00000; }
i.timeout { color: #6a2c91; }
.unsupported, .skipped { color: #767676; }
@media print {
  body { margin: 0; max-width: none; print-color-adjust: exact; }
  details:not([open]), button { display: none; }
  h2, h3, .caption { break-after: avoid; }
  .figures { grid-template-columns: 1fr 1fr; }
  .scroll { overflow: visible; }
  .grid { white-space: normal; }
}`;

/** Saves a figure as a file of its own. The page is whole without it. */
export const SCRIPT = `
addEventListener("click", ({ target }) => {
  if (!target.matches("figure button")) return;
  const svg = new XMLSerializer().serializeToString(target.parentNode.querySelector("svg"));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  link.download = target.dataset.name.replace(/[^\\p{L}\\p{N}]+/gu, "-") + ".svg";
  link.click();
});`;
