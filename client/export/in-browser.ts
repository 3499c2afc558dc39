import { captionCues } from '../../lib/captions/track.ts'
import { writeCaptions } from '../../lib/captions/write.ts'
import type { SettledMash } from '../../lib/mash/types.ts'
import { fileName } from '../plugins/sync/files.ts'
import type { Sources } from '../state/editor.ts'
import type { Exported, ExportedFile, Job } from './job.ts'
import { rangeOf, type Settings } from './settings.ts'

interface SavePicker {
  showSaveFilePicker?(options: { suggestedName: string }): Promise<FileSystemFileHandle>
}

export function canPickTarget(): boolean {
  return 'showSaveFilePicker' in window
}

export function pickTarget(suggestedName: string): Promise<FileSystemFileHandle> | undefined {
  return (window as SavePicker).showSaveFilePicker?.({ suggestedName })
}

function offered(blob: Blob, name: string): ExportedFile {
  return { name, bytes: blob.size, url: URL.createObjectURL(blob) }
}

export function captionsFile(mash: SettledMash, settings: Settings): ExportedFile {
  const format = settings.format === 'vtt' ? 'vtt' : 'srt'
  const text = writeCaptions(captionCues(mash, rangeOf(settings, mash)), format)
  return offered(
    new Blob([text], { type: format === 'vtt' ? 'text/vtt' : 'application/x-subrip' }),
    fileName(mash.label, format),
  )
}

/** An estimate needs some work behind it. */
const leastSeconds = 1.5

/** `target` takes the first output. */
export async function exportInBrowser(
  sources: Sources,
  { mash, outputs, signal, onProgress }: Job,
  target?: FileSystemFileHandle,
): Promise<Exported> {
  const { exportLocally } = await import('./local/index.ts')
  const began = performance.now()
  const results: [Blob | undefined, string][] = []
  for (const [index, output] of outputs.entries()) {
    const file = index ? undefined : target
    const tell = (part: number): void => {
      const share = (index + part) / outputs.length
      const seconds = (performance.now() - began) / 1000
      const secondsLeft = share && seconds > leastSeconds ? (seconds * (1 - share)) / share : undefined
      onProgress({ stage: 'exportRunning', share, secondsLeft })
    }
    tell(0)
    const blob = await exportLocally({ mash, sources, output, file, signal, onProgress: tell })
    results.push([blob, file?.name ?? fileName(mash.label, output.format ?? 'mp4')])
  }
  return { files: results.map(([blob, name]) => (blob ? offered(blob, name) : { name })), warnings: [] }
}
