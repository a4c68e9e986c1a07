packages:
  - packages/*
  - apps/*
  - test-fixtures
  - tooling

# npm installs the root package from git, so the root has no devDependencies: they live in tooling/.
publicHoistPattern:
  - "@biomejs/biome"
  - "@changesets/cli"
  - "@types/node"
  - fast-check
  - tsup
  - turbo
  - typescript
  - vitest

ignoredBuiltDependencies:
  - esbuild
updateNotifier: false
# .npmrc silences npm, not pnpm.
loglevel: info
