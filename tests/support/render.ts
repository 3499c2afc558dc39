import { join } from 'node:path'
import { render } from '../../server/rendering/render.ts'
import { runFfmpeg } from './media.ts'

let count = 0

/** Renders in this process. `output.file` is a name in `folder`, or only an ending such as `.png`. */
export async function renderIn(
  folder: string,
  mash,
  { file = '.mp4', ...output } = {} as Record<string, unknown> & { file?: string },
  options = {},
) {
  const path = join(folder, file.startsWith('.') ? `out-${++count}${file}` : file)
  const result = await render(mash, {
    directory: folder,
    cache: false,
    outputs: [{ ...output, file: path }],
    ...options,
  })
  return { ...result, file: path }
}

/** A checksum of each decoded frame. Any complaint of the decoder is an error. */
export function frameSums(file: string): string[] {
  const lines = runFfmpeg([
    '-xerror',
    '-err_detect',
    'explode',
    '-i',
    file,
    '-an',
    '-vsync',
    'passthrough',
    '-f',
    'framecrc',
    '-',
  ])
    .toString()
    .split('\n')
  return lines.filter((line) => line.startsWith('0,')).map((line) => line.split(',')[5].trim())
}

/** The contract's rule for which frame of a source at a steady rate shows at a source time. */
export function sourceFrameAt(time: number, rate: number, frames: number): number {
  return Math.min(frames - 1, Math.floor((time + 0.001) * rate + 1e-6))
}
