import { posix } from 'node:path'
import { outputFormats, type CommandOutput } from '../../lib/api/outputs.ts'
import { bundledFont } from '../../lib/assets/fonts.ts'
import { InputError } from '../../lib/errors.ts'
import { settleMash } from '../../lib/mash/settle.ts'
import {
  findMedia,
  findResource,
  parseSourceKey,
  sourceUses,
  type SourceUse,
} from '../../lib/mash/sources.ts'
import type { Mash, Media, SourceFacts, SourceKey } from '../../lib/mash/types.ts'
import { validateMash } from '../../lib/mash/validate.ts'
import { uploadRef, type RenderOrder } from '../queue/jobs.ts'
import { checkOutputs, settleOutput } from '../../lib/api/output-settings.ts'
import { digest } from '../store/keys.ts'
import { findUpload, findUploadByFolder, findUploadByName, type Upload } from '../store/uploads.ts'
import type { Call } from './route.ts'
import { keyInUrl } from './signed-urls.ts'

type Owner = Pick<Call, 'db' | 'user' | 'site' | 'settings'>

const isUrl = (src: string): boolean => /^(https?|data):/i.test(src)

/** A `src` is never a path on the server. It is looked up among the user's own uploads, and nowhere else. */
function uploadAt(src: string, { db, user }: Owner): Upload | undefined {
  const key = keyInUrl(src)
  if (key !== undefined) return findUploadByFolder(db, user, posix.dirname(key))
  if (isUrl(src)) return undefined
  const names = [src, src.replace(/^\.\//, '')]
  try {
    names.push(...names.map(decodeURIComponent))
  } catch {
    // A name such as "100%.mp4" is only itself.
  }
  for (const name of names) {
    const upload = findUploadByName(db, user, name)
    if (upload) return upload
  }
  return undefined
}

/** Undefined for a URL, which the render downloads. */
function resolve({ source, role, field }: SourceUse, mash: Mash, owner: Owner): Upload | undefined {
  const { mediaId, src: given } = parseSourceKey(source)
  const src = given ?? findResource(findMedia(mash, mediaId))?.request?.endpoint
  const byId = mediaId === undefined ? undefined : findUpload(owner.db, owner.user, mediaId)
  const upload = byId ?? (src ? uploadAt(src, owner) : undefined)
  if (!upload) {
    if (src && isUrl(src) && keyInUrl(src) === undefined) return undefined
    const label = findMedia(mash, mediaId)?.label
    const named = `"${(given ?? mediaId ?? '').slice(0, 200)}"${label ? ` (${label})` : ''}`
    throw new InputError(`${field}: ${named} is not among your uploads`, 'missing_file')
  }
  const kind = upload.source === 'text' ? 'font' : upload.type
  const fits = role === 'font' ? kind === 'font' : role === 'mask' ? kind === 'image' : kind !== 'font'
  if (fits) return upload
  const expected = role === 'font' ? 'a font' : role === 'mask' ? 'a still image' : 'video, sound or an image'
  throw new InputError(
    `${field}: found the ${kind} file "${upload.name}", but expected ${expected}`,
    'invalid_mash',
  )
}

function bundledShape({ source, field }: SourceUse, { site }: Owner): Media {
  const { mediaId } = parseSourceKey(source)
  const shape = site.apis.flatMap(({ find = [] }) => find).find(({ id, path }) => id === mediaId && path)
  if (shape) return shape
  throw new InputError(`${field}: the mash's media has no shape "${mediaId}"`, 'missing_file')
}

/** Refuses now what would fail later, as far as that can be told without a download. */
function rehearse(
  mash: Mash,
  outputs: CommandOutput[],
  facts: Map<SourceKey, SourceFacts>,
  { settings }: Owner,
): void {
  const settled = settleMash(mash, (source) => facts.get(source), settings.limits)
  outputs.forEach((output, index) => {
    const format = output.format ?? outputFormats[output.outputType][0]
    settleOutput({ ...output, format }, `outputs[${index}]`, settled, settings.limits, () => undefined)
  })
}

/** Checks a request to encode, and pins each file that its mash names to one of the user's uploads. */
export function makeOrder(body: unknown, owner: Owner): RenderOrder {
  const { limits } = owner.settings
  const request = Object(body) as { mash?: unknown; outputs?: unknown }
  if (request.mash === undefined)
    throw new InputError('mash: found nothing, but expected an object', 'invalid_mash')
  const given = validateMash(request.mash, limits)
  const outputs = checkOutputs(request.outputs, limits)
  const uploads: RenderOrder['uploads'] = {}
  const facts = new Map<SourceKey, SourceFacts>()
  const shapes: Media[] = []
  let lengthsKnown = true
  for (const use of sourceUses(given)) {
    const { mediaId } = parseSourceKey(use.source)
    if (use.role === 'shape') {
      if (!findMedia(given, mediaId)?.path) shapes.push(bundledShape(use, owner))
    } else if (use.role !== 'font' || !bundledFont(mediaId)) {
      const upload = resolve(use, given, owner)
      if (upload) uploads[use.source] = uploadRef(upload)
      if (upload?.source === 'raw') facts.set(use.source, upload.raw.decoded as SourceFacts)
      else if (use.role === 'content') lengthsKnown = false
    }
  }
  const mash = { ...given, media: [...(given.media ?? []), ...shapes] }
  const timed = mash.tracks?.every(({ clips = [] }) => clips.every(({ duration }) => duration !== undefined))
  if (lengthsKnown || timed) rehearse(mash, outputs, facts, owner)
  return { scope: digest(owner.user), mash, outputs, uploads }
}
