// Turns what is stored into what a user is sent.
import type { OutputFormat } from '../../lib/api/outputs.ts'
import type { EncodeOutput, EncodeState, UploadedMedia } from '../../lib/api/wire.ts'
import type { LiveRender } from '../queue/renders.ts'
import { frameName, type StoredOutput } from '../store/renders.ts'
import type { Upload } from '../store/uploads.ts'
import type { Call } from './route.ts'

type Viewer = Pick<Call, 'signer' | 'base'>

const mimeTypes: Record<OutputFormat, string> = {
  mp4: 'video/mp4',
  webm: 'video/webm',
  mov: 'video/quicktime',
  gif: 'image/gif',
  mp3: 'audio/mpeg',
  wav: 'audio/wav',
  m4a: 'audio/mp4',
  png: 'image/png',
  jpg: 'image/jpeg',
}

/** Fit to be the name of a download on any system, and one step of a URL. */
function safeName(text: string): string {
  const plain = text.replace(/[\s\p{Cc}\p{Cs}/\\:*?"<>|]+/gu, ' ').replace(/^[\s.]+/, '')
  return [...plain].slice(0, 120).join('').trim() || 'untitled'
}

export function mediaView(upload: Upload, { signer, base }: Viewer): UploadedMedia {
  const { id, label, type, source, name, bytes, updated, raw, derived, error } = upload
  const expires = signer.expiry()
  const resources = [raw, ...derived].map(({ key, mimeType, ...resource }) => {
    const file = key === raw.key ? safeName(name) : `${resource.type}.${resource.source}`
    const endpoint = signer.folderUrl(base, { key, mimeType }, expires) + encodeURIComponent(file)
    return { id: `${id}-${resource.type}`, ...resource, request: { endpoint } }
  })
  const previews =
    {
      video: ['thumbnail', 'filmstrip'],
      image: ['thumbnail'],
    }[type] ?? []
  if (raw.decoded.hasAudio) previews.push('waveform')
  const pending = upload.pending.flatMap((work) => (work === 'previews' ? previews : work))
  return {
    id,
    label,
    type,
    source,
    name,
    bytes,
    updated,
    expires,
    resources,
    ...(pending.length && { pending }),
    error,
  }
}

function outputView(output: StoredOutput, stem: string, { signer, base }: Viewer): EncodeOutput {
  const { key, ...facts } = output
  const { format, frames = 0 } = output
  const sequence = output.outputType === 'imagesequence' ? { format, frames } : undefined
  const folder = signer.folderUrl(base, { key, mimeType: mimeTypes[format], sequence })
  const name = `${stem}.${sequence ? 'zip' : format}`
  const urls = sequence && Array.from({ length: frames }, (_, index) => folder + frameName(output, index))
  return { ...facts, url: folder + encodeURIComponent(name), name, urls }
}

export function renderView(render: LiveRender, viewer: Viewer): EncodeState {
  const { id, status, progress, secondsLeft, segments, warnings, error } = render
  const stem = safeName(render.label)
  const outputs = render.outputs.map((output, index, all) =>
    outputView(output, all.length > 1 ? `${stem}-${index + 1}` : stem, viewer),
  )
  return { id, status, progress, secondsLeft, outputs, segments, warnings, error }
}
