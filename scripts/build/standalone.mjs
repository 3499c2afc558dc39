import { build } from 'esbuild'
import { copyFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../setup/project.mjs'
import { common } from './bundles.mjs'

/** The page that `serve` hosts, with a copy of Lit so that it works offline. */
export async function buildStandalone(out) {
  // The second copy travels in the server's package.
  for (const folder of [out, join(out, 'server')])
    copyFileSync(join(root, 'index.html'), join(folder, 'index.html'))
  await build({
    ...common,
    splitting: false,
    minify: true,
    stdin: { contents: "export * from 'lit'", resolveDir: root },
    outfile: join(out, 'client/lit.js'),
  })
}
