import { build } from 'esbuild'
import { readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { root } from '../setup/project.mjs'
import { common } from './bundles.mjs'
import { readJson, write } from './files.mjs'
import { shrinkTemplates } from './templates.mjs'

const entryPoints = ['client/media-masher.ts', 'client/media-masher-player.ts']

/**
 * A page's import map names `lit` alone. Directives and decorators are bundled, and their own imports of Lit's core
 * are turned to `lit`, so that there is one copy of it.
 */
const litFromPage = {
  name: 'lit-from-page',
  setup({ onResolve }) {
    const filter = /^(lit|lit-html|@lit\/reactive-element)$|^\.\.?\/(lit-html|reactive-element)\.js$/
    onResolve({ filter }, () => ({ path: 'lit', external: true, sideEffects: false }))
  },
}

/** Each chunk's name, and those of the chunks that it imports statically. */
function staticImports({ outputs }) {
  const namesOf = (imports) =>
    imports
      .filter(({ kind, external }) => kind === 'import-statement' && !external)
      .map(({ path }) => basename(path))
  return new Map(Object.entries(outputs).map(([path, { imports }]) => [basename(path), namesOf(imports)]))
}

/** A browser learns of a chunk's imports only once it has the chunk. Asking for them all at once saves that round. */
function withPreloads(code, loaded, importsOf) {
  return code.replace(/import\("\.\/([^"]+)"\)/g, (call, name) => {
    const others = importsOf.get(name).filter((other) => !loaded.includes(other))
    const calls = others.map((other) => `import("./${other}")`)
    return others.length ? `Promise.all([${call},${calls}]).then(m=>m[0])` : call
  })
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
    legalComments: 'none',
    metafile: true,
    write: false,
    plugins: [litFromPage, shrinkTemplates],
  })
  const importsOf = staticImports(metafile)
  const entries = entryPoints.map((path) => `${basename(path, '.ts')}.js`)
  for (const { path, text } of outputFiles) {
    const name = basename(path)
    write(path, entries.includes(name) ? withPreloads(text, importsOf.get(name), importsOf) : text)
  }
  write(join(out, 'client/THIRD-PARTY-LICENSES.txt'), licences(metafile).join('\n'))
  if (process.env.META) write(process.env.META, JSON.stringify(metafile))
}
