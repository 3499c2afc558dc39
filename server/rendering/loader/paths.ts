import { realpath, stat } from 'node:fs/promises'
import { isAbsolute, relative, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { InputError } from '../../../lib/errors.ts'
import { fileError } from '../../media/fingerprint.ts'

function isInside(directory: string, path: string): boolean {
  const way = relative(directory, path)
  return way.split(sep)[0] !== '..' && !isAbsolute(way)
}

/**
 * What a `src` may mean, likeliest first. A page writes a space as `%20`, and macOS spells accents in two
 * characters where others use one.
 */
function spellings(src: string): string[] {
  try {
    if (/^file:/i.test(src)) return [fileURLToPath(src)]
    return [src, src.normalize('NFC'), src.normalize('NFD'), decodeURIComponent(src)]
  } catch {
    return [src, src.normalize('NFC'), src.normalize('NFD')]
  }
}

/** The file that `src` names. When `confined`, neither `..`, an absolute path nor a link leads out of `directory`. */
export async function resolvePath(
  src: string,
  name: string,
  directory: string,
  confined: boolean,
): Promise<string> {
  const outside = new InputError(`${name}: a path must stay inside your uploads`, 'path_refused')
  const paths = [...new Set(spellings(src))].map((spelling) => resolve(directory, spelling))
  // This comes before any look at the disk, so that the answer does not tell what is there.
  if (confined && !paths.every((path) => isInside(directory, path))) throw outside
  const found = await Promise.all(paths.map((path) => stat(path).then(Boolean, () => false)))
  const path = paths[Math.max(0, found.indexOf(true))]!
  if (!confined) return path
  const [root, real] = await Promise.all([realpath(directory), realpath(path)]).catch((error: unknown) => {
    throw fileError(name, error)
  })
  if (!isInside(root, real)) throw outside
  return real
}
