import type { Writable } from 'node:stream'
import { Command, FFmpegError, graph, output } from '../../../ffmpeg/index.ts'
import { stallTimeout } from '../../media/input.ts'
import { openSound, sampleRate } from '../../media/sound.ts'
import type { Span } from './tape.ts'

/** Decodes each span to its own target, as raw floats, in one FFmpeg. */
export async function decodeSpans(
  spans: readonly (Span & { target: string | Writable })[],
  signal?: AbortSignal,
): Promise<void> {
  const outputs = spans.map(({ file, from, to, target }) =>
    output(openSound(file, { from: from / sampleRate, to: to / sampleRate }), target, {
      f: 'f32le',
      flush_packets: 0,
    }),
  )
  try {
    await new Command(graph({ outputs, options: { filter_complex_threads: 1 } })).run({
      signal,
      stallTimeout,
    })
  } catch (error) {
    if (!(error instanceof FFmpegError) || error.code !== 'failed') throw error
    // FFmpeg does not say which of its inputs is at fault.
    if (spans.length > 1) for (const span of spans) await decodeSpans([span], signal)
    else
      throw new Error(`${spans[0]?.file.name}: its sound could not be decoded. ${error.message}`, {
        cause: error,
      })
  }
}
