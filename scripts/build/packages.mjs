import { copyFileSync, existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { create } from 'tar'
import { root } from '../setup/project.mjs'
import { readJson, write } from './files.mjs'
import { buildManifest } from './manifest.mjs'
import { buildTypes } from './types.mjs'

const project = readJson('package.json')
const { version, license, engines, dependencies, optionalDependencies } = project
const ranges = { ...project.devDependencies, ...dependencies, '@types/node': '>=20' }

/** Each entry is a built module and the source of its types. `files` are exported as they are. */
const packages = {
  client: {
    entries: {
      '.': ['media-masher.js', 'client/media-masher.ts'],
      './media-masher.js': ['media-masher.js', 'client/media-masher.ts'],
      './media-masher-player.js': ['media-masher-player.js', 'client/media-masher-player.ts'],
    },
    files: ['json/*', 'svg/*', 'fonts/*', 'custom-elements.json'],
    fields: {
      description: 'The <media-masher> video editor and the <media-masher-player> element.',
      customElements: 'custom-elements.json',
      dependencies: { lit: '^3.2.0' },
    },
  },
  lib: {
    entries: { '.': ['index.js', 'lib/index.ts'], './index.js': ['index.js', 'lib/index.ts'] },
    files: ['mash.schema.json'],
    fields: { description: 'The mash format: its types, validation and JSON Schema.', sideEffects: false },
  },
  ffmpeg: {
    entries: { '.': ['index.js', 'ffmpeg/index.ts'], './graph': ['graph.js', 'ffmpeg/graph/index.ts'] },
    fields: { description: 'Typed filter graphs and processes for FFmpeg.', engines },
  },
  server: {
    entries: { '.': ['index.js', 'server/index.ts'] },
    fields: {
      description: 'The media-masher command: a renderer, and a server for the editor.',
      engines,
      bin: { 'media-masher': 'cli.js' },
      dependencies,
      optionalDependencies,
      // They are in no registry, so npm must not go looking for them.
      peerDependencies: { '@mashermedia/client': version, '@mashermedia/lib': version },
      peerDependenciesMeta: {
        '@mashermedia/client': { optional: true },
        '@mashermedia/lib': { optional: true },
      },
    },
  },
}

function describe(part, typeNeeds) {
  const { entries, files = [], fields } = packages[part]
  const modules = Object.entries(entries).map(([name, [built, source]]) => [
    name,
    { types: `./types/${source.replace(/\.ts$/, '.d.ts')}`, default: `./${built}` },
  ])
  const exports = Object.fromEntries([
    ...modules,
    ...[...files, 'package.json'].map((file) => [`./${file}`, `./${file}`]),
  ])
  return {
    name: `@mashermedia/${part}`,
    version,
    license,
    type: 'module',
    main: exports['.'].default,
    types: exports['.'].types,
    exports,
    ...fields,
    dependencies: {
      ...Object.fromEntries(typeNeeds.map((name) => [name, ranges[name]])),
      ...fields.dependencies,
    },
  }
}

/** Turns each folder of the build into an npm package, and packs it as its own `package.tgz`. */
export async function buildPackages(out) {
  const sources = Object.entries(packages).map(([part, { entries }]) => [
    part,
    Object.values(entries).map(([, source]) => source),
  ])
  const typeNeeds = buildTypes(out, Object.fromEntries(sources))
  await buildManifest(out)
  for (const part of Object.keys(packages)) {
    const folder = join(out, part)
    write(join(folder, 'package.json'), `${JSON.stringify(describe(part, typeNeeds[part]), null, 2)}\n`)
    if (existsSync(join(root, 'LICENSE'))) copyFileSync(join(root, 'LICENSE'), join(folder, 'LICENSE'))
    // A fixed time makes the same sources give the same bytes.
    const settings = {
      cwd: folder,
      prefix: 'package',
      gzip: true,
      portable: true,
      mtime: new Date('1985-10-26'),
    }
    await create({ ...settings, file: join(folder, 'package.tgz') }, readdirSync(folder).sort())
  }
}
