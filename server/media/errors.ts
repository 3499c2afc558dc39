import { InputError } from '../../lib/errors.ts'
import type { GraphFile } from './types.ts'

export function notMedia({ name }: GraphFile, reason?: string): InputError {
  const problem = reason ?? 'it is not a video, sound or image file, or it is damaged'
  return new InputError(`${name}: ${problem}`, 'not_media')
}
