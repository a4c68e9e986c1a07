import { defineConfig } from "vite";

// A browser runs no modules from file://, so the page gets one classic script, with its worker inside.
export default defineConfig({
  base: "./",
  logLevel: "warn",
  build: {
    modulePreload: false,
    cssCodeSplit: false,
    chunkSizeWarningLimit: 2000,
    rolldownOptions: { output: { format: "iife" } },
  },
  preview: { host: "localhost" },
  plugins: [
    {
      name: "classic-script",
      transformIndexHtml: {
        order: "post",
        handler: (html) => html.replace('type="module"', "defer").replaceAll(" crossorigin", ""),
      },
      configurePreviewServer({ httpServer }) {
        httpServer.once("listening", () =>
          console.log(`The playground is at http://localhost:${(httpServer.address() as { port: number }).port}/`),
        );
      },
    },
  ],
});
