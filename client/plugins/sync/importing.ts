import { replaceMedia } from '../../../lib/edit/media.ts'
import { InputError } from '../../../lib/errors.ts'
import { createId } from '../../../lib/mash/id.ts'
import { checkLimit, defaultLimits } from '../../../lib/mash/limits.ts'
import { findMedia, parseSourceKey } from '../../../lib/mash/sources.ts'
import type { Media, SourceKey } from '../../../lib/mash/types.ts'
import { fontFormat } from '../../../lib/text/signature.ts'
import type { Editor } from '../../state/editor.ts'
import { pickFiles } from './files.ts'
import { openMashFile } from './mashes.ts'
import type { Session } from './session.ts'
import { forMash, type Uploads } from './uploads.ts'

type Description = Omit<Media, 'id'>

/** By content as well as by name, since captions are often saved as `.txt`. */
function isCaptions(name: string, head: Uint8Array): boolean {
  const text = new TextDecoder().decode(head).replace(/[\0\ufffd]/g, '')
  return /\.(srt|vtt)$/i.test(name) || /^\s*(WEBVTT|(\d+\s+)?\d+:\d+[\d:.,]*\s*-->)/.test(text)
}

async function importCaptions(editor: Editor, host: Element, file: File): Promise<void> {
  checkLimit(defaultLimits, 'mashBytes', file.size, `The size of ${file.name} in bytes`)
  const [{ readCaptions }, { addCaptions }, { decodeLegacyText }, bytes] = await Promise.all([
    import('../../../lib/captions/read.ts'),
    import('../../../lib/captions/track.ts'),
    import('../../../lib/text-file/legacy.ts'),
    file.arrayBuffer(),
  ])
  let { cues, warnings } = readCaptions(bytes, file.name)
  const guess = decodeLegacyText(bytes, file.name)
  if (!guess.encoding.startsWith('utf')) {
    const { askEncoding } = await import('../../browser/encoding-dialog.ts')
    const encoding = await askEncoding(host, bytes, file.name, guess.encoding)
    if (!encoding) return
    ;({ cues, warnings } = readCaptions(bytes, file.name, { encoding }))
  }
  editor.store.edit('importCaptions', (mash) => addCaptions(mash, cues, file.name))
  editor.notify([editor.phrase('captionsAdded', { count: cues.length }), ...warnings.slice(0, 3)].join(' '))
}

async function describeFont(file: File): Promise<Description> {
  const { openFont } = await import('../../fonts/engine.ts')
  const { family, format } = await openFont(file, file.name)
  return { type: 'image', source: 'text', resources: [{ type: 'raw', source: format, decoded: { family } }] }
}

async function describeMedia({ sources }: Editor, file: File): Promise<Description> {
  const decoded = await sources.probe(file, file.name)
  return { type: decoded.type, source: 'raw', resources: [{ type: 'raw', decoded }] }
}

async function importMedia(
  editor: Editor,
  uploads: Uploads,
  file: File,
  head: Uint8Array,
): Promise<Media | undefined> {
  const { name } = file
  if (!file.size) throw new InputError(`${name}: the file is empty`, 'not_media')
  // A server has limits of its own, and reads kinds of file that a browser cannot.
  if (!uploads.api) checkLimit(defaultLimits, 'uploadBytes', file.size, `The size of ${name} in bytes`)
  const description = await (fontFormat(head) ? describeFont(file) : describeMedia(editor, file)).catch(
    (error: unknown) => (uploads.api ? undefined : Promise.reject(error as Error)),
  )
  const media = { id: createId(), label: name, source: 'raw', ...description }
  const { uploaded } = await uploads.add({ media, name, blob: file })
  if (description) return media
  const found = await uploaded
  return found && forMash(found)
}

async function headOf(file: File): Promise<Uint8Array> {
  try {
    return new Uint8Array(await file.slice(0, 256).arrayBuffer())
  } catch {
    throw new InputError(`${file.name}: it is a folder, or a file that cannot be read`, 'not_media')
  }
}

/** How many files are being probed at once. */
const lanes = 4

export async function importFiles(session: Session, uploads: Uploads, files: File[]): Promise<Media[]> {
  const { editor } = session
  if (!editor) return []
  const importFile = async (file: File): Promise<Media | undefined | void> => {
    const head = await headOf(file)
    if (isCaptions(file.name, head)) return importCaptions(editor, session.parts.host, file)
    if (/\.json$/i.test(file.name)) return openMashFile(session, file)
    return importMedia(editor, uploads, file, head)
  }
  const results: Promise<Media | undefined | void>[] = []
  for (const file of files) {
    const turn = Promise.resolve(results.at(-lanes))
    results.push(turn.then(() => importFile(file)).catch(session.report))
  }
  const imported = (await Promise.all(results)).flatMap((media) => media ?? [])
  if (imported.length) editor.announce(editor.phrase('filesImported', { count: imported.length }))
  // An upload that ended meanwhile has the id and the URLs that count.
  return imported.map((media) => uploads.latest(media))
}

export async function relink(session: Session, uploads: Uploads, source: SourceKey): Promise<void> {
  const { editor } = session
  const [file] = await pickFiles()
  if (!editor || !file) return
  const head = await headOf(file)
  const { id: mashId } = editor.store.mash
  const missing = findMedia(editor.store.mash, parseSourceKey(source).mediaId)
  if ((missing?.source === 'text') !== Boolean(fontFormat(head)))
    throw new InputError(editor.phrase('relinkKind', { name: file.name }))
  const media = await importMedia(editor, uploads, file, head)
  if (media && editor.store.mash.id === mashId)
    editor.store.edit('relink', (mash) => replaceMedia(mash, source, uploads.latest(media)))
}
