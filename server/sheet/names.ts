import { stat } from 'node:fs/promises'
import { extname } from 'node:path'
import { InputError } from '../../lib/errors.ts'
import { fillIn, hasPlaceholder, type TemplateValues } from './template.ts'

export type PageFormat = 'png' | 'jpeg' | 'webp'

const formats: Partial<Record<string, PageFormat>> = {
  '.png': 'png',
  '.jpg': 'jpeg',
  '.jpeg': 'jpeg',
  '.webp': 'webp',
}

export function pageFormat(output: string): PageFormat {
  const format = formats[extname(output).toLowerCase()]
  if (format) return format
  throw new InputError(`${output}: a contact sheet's name must end in .png, .jpg or .webp`, 'invalid_options')
}

/** Where a plain name has to serve several pages, each gets `_1`, `_2`… before the extension. */
export function pageNames(output: string, pages: readonly TemplateValues[]): string[] {
  const numbered = pages.length > 1 && !hasPlaceholder(output)
  const template = numbered ? output.replace(/\.\w+$/, (extension) => `_\${page}${extension}`) : output
  const names = pages.map((values) => fillIn(template, values, output))
  if (new Set(names).size === names.length) return names
  throw new InputError(
    `${output}: there are ${pages.length} pages, so the name needs \${page}`,
    'invalid_options',
  )
}

/** An animated PNG is both a video and a fit name for a page. */
export async function checkDestination(name: string, video: string): Promise<void> {
  const absent = ({ code }: NodeJS.ErrnoException): undefined => {
    if (code === 'ENOENT') return undefined
    const problem =
      code === 'ENOTDIR' ? 'a part of its path is not a folder' : `it cannot be written (${code})`
    throw new InputError(`${name}: ${problem}`, 'invalid_options')
  }
  const [there, source] = await Promise.all([stat(name).catch(absent), stat(video)])
  if (there?.isDirectory()) throw new InputError(`${name}: it is a folder`, 'invalid_options')
  if (there?.ino === source.ino && there.dev === source.dev)
    throw new InputError(`${name}: the sheet would replace the video itself`, 'invalid_options')
}
