import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { builtName, type BundledFont } from '../../lib/assets/fonts.ts'

const here = fileURLToPath(import.meta.url)
const { resolve } = createRequire(here)

/** Source reads the fonts' own packages. A build shares the editor's copies, in the next folder or package. */
function pathOf(font: BundledFont, file: string): string {
  if (here.endsWith('.ts')) return join(dirname(resolve(`${font.package}/LICENSE`)), file)
  const beside = join(dirname(here), '..', 'client')
  const client = existsSync(beside) ? beside : dirname(resolve('@mashermedia/client/package.json'))
  return join(client, 'fonts', builtName(font, file))
}

export function readBundled(font: BundledFont, file: string): Promise<Uint8Array> {
  return readFile(pathOf(font, file))
}
