import { open } from 'node:fs/promises'
import { fontFormat, type FontFormat } from '../../lib/text/signature.ts'

export interface FontFacts {
  family: string
  format: FontFormat
}

/** Undefined for a file that is no font, whatever it is called. A damaged font is an `InputError`. */
export async function probeFont(path: string, name: string): Promise<FontFacts | undefined> {
  const file = await open(path)
  const { buffer } = await file.read(Buffer.alloc(5), 0, 5, 0).finally(() => file.close())
  if (!fontFormat(buffer)) return undefined
  const { openFontFile } = await import('./engine.ts')
  const { family, format } = await openFontFile(path, name)
  return { family, format }
}
