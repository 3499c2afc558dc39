import { build } from 'esbuild'
import { basename, join } from 'node:path'
import { root } from '../setup/project.mjs'
import { common } from './bundles.mjs'

const [editor, player] = ['client/media-masher.ts', 'client/media-masher-player.ts']
export const entryPoints = [editor, player]

/** What has always loaded by the time that a lazy module of the editor, or of playback, is asked for. */
const editorCore = ['client/shell/session.ts', 'client/plugins/sync/sync.ts']
const playbackCore = ['client/shell/stage.ts']
const warmer = 'client/shell/warm.ts'

/**
 * esbuild makes a chunk for each set of importers, which would cut the empty editor into forty small files. Once every
 * lazy module imports the whole of its core, the core's files have the same importers and stay together.
 * The result maps source files to the code to add to them, which includes the list of lazy modules for `warm.ts`.
 */
export async function planChunks() {
  const { metafile } = await build({
    ...common,
    entryPoints,
    outdir: 'plan',
    packages: 'external',
    metafile: true,
    write: false,
  })
  const importsOf = (path, kind) =>
    metafile.inputs[path].imports
      .filter((each) => !each.external && (!kind || each.kind === kind))
      .map((each) => each.path)
  const reach = (paths, kind) => {
    const found = new Set(paths)
    for (const path of found) for (const next of importsOf(path, kind)) found.add(next)
    return found
  }
  const lazyIn = (paths) => [...new Set(paths.flatMap((path) => importsOf(path, 'dynamic-import')))]
  const early = reach(
    [...entryPoints, ...lazyIn([...reach(entryPoints, 'import-statement')])],
    'import-statement',
  )
  const lazy = lazyIn(Object.keys(metafile.inputs)).filter((path) => !early.has(path) && path.endsWith('.ts'))
  const ofPlayer = reach([player])

  const quoted = (path) => JSON.stringify(join(root, path))
  const additions = new Map(
    lazy.map((path) => [
      join(root, path),
      (ofPlayer.has(path) ? playbackCore : editorCore).map((core) => `import ${quoted(core)};`).join(''),
    ]),
  )
  const loaders = lazy.filter((path) => path !== warmer).map((path) => `() => import(${quoted(path)})`)
  return additions.set(join(root, warmer), `lazyModules.push(${loaders})`)
}

/**
 * A browser learns of a chunk's imports only once it has the chunk. An entry that asks for them all at once saves that
 * round of requests.
 */
export function withPreloads(path, code, { outputs }) {
  if (!entryPoints.some((entry) => basename(entry, '.ts') === basename(path, '.js'))) return code
  const importsOf = (name) =>
    Object.entries(outputs)
      .find(([output]) => basename(output) === name)[1]
      .imports.filter(({ kind, external }) => kind === 'import-statement' && !external)
      .map((each) => basename(each.path))
  const loaded = importsOf(basename(path))
  return code.replace(/import\("\.\/([^"]+)"\)/g, (call, name) => {
    const others = importsOf(name).filter((other) => !loaded.includes(other))
    return others.length
      ? `Promise.all([${call},${others.map((other) => `import("./${other}")`)}]).then(m=>m[0])`
      : call
  })
}
