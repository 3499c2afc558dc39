import { build } from 'esbuild'
import { readdirSync, readFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { root } from '../setup/project.mjs'
import { common } from './bundles.mjs'
import { entryPoints, planChunks, withPreloads } from './chunks.mjs'
import { readJson, write } from './files.mjs'
import { litFromPage } from './lit.mjs'
import { shrinkTemplates } from './templates.mjs'

function prepareSources(additions) {
  return {
    name: 'prepare-sources',
    setup({ onLoad }) {
      onLoad({ filter: /\.ts$/ }, async ({ path }) => ({
        contents: `${shrinkTemplates(await readFile(path, 'utf8'))}\n${additions.get(path) ?? ''}`,
        loader: 'ts',
      }))
    },
  }
}

function licences({ inputs }) {
  const folders = Object.keys(inputs).flatMap(
    (path) => /^[^:]*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  )
  return [...new Set([...folders, 'node_modules/lit', 'node_modules/lucide-static'])].sort().map((folder) => {
    const { name, version, license } = readJson(folder, 'package.json')
    const file = readdirSync(join(root, folder)).find((each) => /^licen[cs]e/i.test(each))
    return `# ${name} ${version} (${license})\n\n${file ? readFileSync(join(root, folder, file), 'utf8') : ''}\n`
  })
}

export async function buildClient(out) {
  const { outputFiles, metafile } = await build({
    ...common,
    entryPoints,
    outdir: join(out, 'client'),
    minify: true,
    define: { 'window.ShadyDOM': 'undefined' },
    legalComments: 'none',
    metafile: true,
    write: false,
    plugins: [litFromPage, prepareSources(await planChunks())],
  })
  for (const { path, text } of outputFiles) write(path, withPreloads(path, text, metafile))
  write(join(out, 'client/THIRD-PARTY-LICENSES.txt'), licences(metafile).join('\n'))
}
