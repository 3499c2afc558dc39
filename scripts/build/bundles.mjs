import { build } from 'esbuild'
import { chmodSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../setup/project.mjs'
import { readJson } from './files.mjs'

/** Chunks sit beside their entries, so `import.meta.url` names the same folder in every module. */
export const common = {
  absWorkingDir: root,
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  chunkNames: '[name]-[hash]',
  charset: 'utf8',
  logLevel: 'silent',
}

export function buildLib(out) {
  return build({ ...common, entryPoints: ['lib/index.ts'], outdir: join(out, 'lib') })
}

export function buildFfmpeg(out) {
  const entryPoints = { index: 'ffmpeg/index.ts', graph: 'ffmpeg/graph/index.ts' }
  return build({ ...common, platform: 'node', entryPoints, outdir: join(out, 'ffmpeg') })
}

export async function buildServer(out) {
  const { dependencies, optionalDependencies } = readJson('package.json')
  await build({
    ...common,
    platform: 'node',
    external: Object.keys({ ...dependencies, ...optionalDependencies }),
    entryPoints: { cli: 'server/cli/main.ts', index: 'server/index.ts' },
    outdir: join(out, 'server'),
  })
  const cli = join(out, 'server', 'cli.js')
  writeFileSync(cli, `#!/usr/bin/env node\n${readFileSync(cli, 'utf8').replace(/^#!.*\n/, '')}`)
  chmodSync(cli, 0o755)
}
