// The built page, opened as a file with the network off. CHROMIUM names the browser if it is not Debian's.
import { chromium } from "playwright-core";
import { afterAll, expect, it, onTestFinished } from "vitest";

const PAGE = new URL("../dist/index.html", import.meta.url).href;
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
afterAll(() => browser.close());

async function open(url = PAGE, options = {}) {
  const context = await browser.newContext({ offline: true, ...options });
  const page = await context.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  onTestFinished(async () => {
    await context.close();
    expect(errors).toEqual([]);
  });
  await page.goto(url);
  return page;
}

const lowestLevel = (page) => expect.poll(async () => Number((await page.locator("#values td").allTextContents())[1]));

it("solves a typed formula, and follows its slider by keyboard", async () => {
  const page = await open();
  await page.fill("#potential", "k*x^2");
  await lowestLevel(page).toBe(1);
  await page.getByRole("slider", { name: "k" }).press("End");
  await lowestLevel(page).toBeCloseTo(Math.SQRT2, 9);
  expect(await page.locator("#figure text").allTextContents()).toContain("E5");
});

it("shows an error beside its field, until it is mended", async () => {
  const page = await open();
  await page.fill("#potential", "x^2 +");
  await expect.poll(() => page.locator("#potential + [role=alert]").count()).toBe(1);
  await page.fill("#potential", "x^2");
  await page.fill("#kinetic", "-1");
  await expect.poll(() => page.locator("#kinetic + [role=alert]").count()).toBe(1);
  await page.fill("#kinetic", "4");
  await lowestLevel(page).toBe(2);
  expect(await page.getByRole("alert").count()).toBe(0);
});

it("drops a problem that takes long for the next one", async () => {
  const page = await open();
  await page.fill("#potential", "x^2 + sin(1e9*x)");
  await page.fill("#potential", "9*x^2");
  await lowestLevel(page).toBe(3);
});

it("reads a table, and keeps its name as text", async () => {
  const page = await open();
  const rows = Array.from({ length: 81 }, (_, j) => `${(j - 40) / 5};${(j - 40) ** 2 / 25}`.replaceAll(".", ","));
  const buffer = Buffer.from(`\ufeffx;V\r\n${rows.join("\r\n")}`, "utf16le");
  await page.setInputFiles("#file", { name: "<img src=x>.csv", mimeType: "text/csv", buffer });
  await lowestLevel(page).toBeCloseTo(1, 1);
  expect(await page.inputValue("#potential")).toBe("<img src=x>.csv: 81 points");
  expect(await page.locator("img").count()).toBe(0);
});

it("shares a problem by link and as a file", async () => {
  const page = await open();
  await page.selectOption("#example", "Hydrogen");
  await page.getByLabel("value of Z").fill("2");
  await page.click("#copy");
  expect(JSON.parse(await page.inputValue("#file-text"))).toMatchObject({ potential: "-Z/r", parameters: { Z: 2 } });
  await page.click("#share");
  await lowestLevel(await open(await page.evaluate(() => location.href))).toBe(-2);
});

it("treats markup in a link as text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const fields = { from: "0", to: "1", kinetic: "1", l: "0", levels: "1", tolerance: "", parameters: [] };
  const page = await open(`${PAGE}#${encodeURIComponent(JSON.stringify({ ...fields, potential: markup }))}`);
  await expect.poll(() => page.getByRole("alert").count()).toBe(1);
  expect(await page.inputValue("#potential")).toBe(markup);
  expect(await page.locator("img").count()).toBe(0);
});

it("compares solvers", async () => {
  const page = await open();
  await page.selectOption("#example", "Harmonic oscillator");
  await page.click("#compare");
  await expect.poll(() => page.locator("#comparison tbody tr").count()).toBeGreaterThan(1);
  expect(await page.locator("#comparison td").first().textContent()).toBe("shooting/perturbation");
});

it("fits a phone", async () => {
  const page = await open(PAGE, { viewport: { width: 360, height: 740 }, isMobile: true });
  await lowestLevel(page).toBeLessThan(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});
