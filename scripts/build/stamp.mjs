import { createHash } from 'node:crypto'
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { filesUnder, root } from '../setup/project.mjs'

const folders = ['client', 'ffmpeg', 'json', 'lib', 'scripts', 'server', 'svg']

/** Tells whether `out` was built from the sources as they are now. `mark` records that it was. */
export function buildStamp(out) {
  const hash = createHash('sha256')
  for (const name of [
    'index.html',
    'package.json',
    'package-lock.json',
    ...folders.flatMap((folder) => filesUnder(folder, '')),
  ]) {
    const stats = statSync(join(root, name), { throwIfNoEntry: false })
    if (stats?.isFile() && !name.endsWith('.tsbuildinfo'))
      hash.update(`${name} ${stats.size} ${stats.mtimeMs}\n`)
  }
  const [file, sources] = [join(out, '.built'), hash.digest('hex')]
  return {
    isCurrent:
      existsSync(file) && readFileSync(file, 'utf8') === sources && existsSync(join(out, 'server', 'cli.js')),
    mark: () => writeFileSync(file, sources),
  }
}
