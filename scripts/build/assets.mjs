import { constants, copyFileSync, cpSync, mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { root } from '../setup/project.mjs'
import { importSource, readJson, write } from './files.mjs'

function copyFonts(folder, { offeredFonts, fallbackFonts, subsetsOf, builtName }) {
  mkdirSync(folder, { recursive: true })
  for (const font of [...offeredFonts, ...fallbackFonts]) {
    const subsets =
      font.file.includes('*') && subsetsOf(font, readJson('node_modules', font.package, 'unicode.json'))
    const files = subsets ? ['unicode.json', ...subsets.map(([file]) => file)] : [font.file]
    for (const file of ['LICENSE', ...files]) {
      const source = join(root, 'node_modules', font.package, file)
      copyFileSync(source, join(folder, builtName(font, file)), constants.COPYFILE_FICLONE)
    }
  }
}

/** It names no file: the editor and the server each know a bundled font by its id. */
function fontMedia({ id, family }) {
  const resource = { id: `${id}-raw`, type: 'raw', source: 'woff2', decoded: { family } }
  return { id, label: family, type: 'image', source: 'text', resources: [resource] }
}

function shapeMedia(file) {
  const svg = readFileSync(join(root, 'svg', 'shapes', file), 'utf8')
  const [, label] = /<title>(.*)<\/title>/.exec(svg)
  const [, path] = / d="([^"]*)"/.exec(svg)
  return { id: `shape-${basename(file, '.svg')}`, label, type: 'image', source: 'shape', path }
}

export async function buildAssets(out) {
  const client = join(out, 'client')
  const catalogue = await importSource('lib/assets/fonts.ts')
  copyFonts(join(client, 'fonts'), catalogue)
  const shapes = readdirSync(join(root, 'svg', 'shapes')).sort()
  cpSync(join(root, 'svg', 'shapes'), join(client, 'svg'), { recursive: true })
  copyFileSync(join(root, 'svg', 'logo.svg'), join(client, 'svg', 'logo.svg'))
  const find = [...catalogue.offeredFonts.map(fontMedia), ...shapes.map(shapeMedia)]
  const api = { id: 'shared', userId: 'shared', label: 'Fonts and shapes', find }
  write(join(client, 'json', 'apis.json'), JSON.stringify([api]))
}
