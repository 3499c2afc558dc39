import { InputError } from '../../../lib/errors.ts'
import type { SourceLocation } from '../../state/editor.ts'
import { imageType, notMedia, readHead, wholeFile } from './bytes.ts'
import { openStill } from './still.ts'
import type { OpenFile } from './types.ts'

const animationMarks: Record<string, RegExp> = { 'image/png': /acTL/, 'image/webp': /ANIM/, 'image/gif': /^/ }

/** Opens any kind of file, loading the code for that kind. An `InputError` says why it cannot be read. */
export async function openFile(
  locate: () => Promise<SourceLocation | undefined>,
  name: string,
): Promise<OpenFile> {
  const given = await locate()
  if (!given) throw new InputError(`${name} is missing`, 'missing_media')
  const refuse = (error: unknown): never => {
    throw error instanceof InputError ? error : Object.assign(notMedia(name), { cause: error })
  }
  const { head, location } = await readHead(given, name)
  const type = imageType(head)
  if (!type) return (await import('./container.ts')).openContainer(location, locate, name).catch(refuse)
  const blob = new Blob([await wholeFile(location, name)], { type })
  // A damaged animation may still have a first frame that the browser can show.
  const animation =
    animationMarks[type]?.test(head) &&
    (await (await import('./animation.ts')).openAnimation(blob).catch(() => undefined))
  return animation || openStill(blob).catch(refuse)
}
