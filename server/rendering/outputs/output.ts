import type { Assets } from '../assets.ts'
import type { Part } from '../parts.ts'
import type { Step } from '../run.ts'
import { frameShare } from '../segments/decoders.ts'
import type { RenderedOutput } from '../types.ts'
import type { OutputSettings } from './settings.ts'

export interface Finishing extends Step {
  /** Holds each part as a file named by its key, and is where the output's own files are made. */
  folder: string
  /** A name in `folder` that no other output uses. */
  name: string
  concurrency: number
}

/** How one output is made: parts, which can be cached and made anywhere, and a last step that finishes it. */
export interface RenderingOutput {
  parts: Part[]
  /** The last step's share of the work, in the unit of a part's weight. */
  weight: number
  result: RenderedOutput
  /** Gives the files that it made, each with the place where it belongs. */
  finish(finishing: Finishing): Promise<{ made: string; file: string }[]>
}

export type PlanOutput = (settings: OutputSettings, assets: Assets) => Promise<RenderingOutput>

/** Weights are rough costs, counted in encoded frames of 1080p. */
export function pictureWeight({ mash }: OutputSettings, frames: number): number {
  return frames * (0.02 + frameShare(mash))
}

export function describe({
  outputType,
  format,
  file,
  mash,
  frames,
  from,
  to,
}: OutputSettings): RenderedOutput {
  const size = outputType === 'audio' ? {} : { width: mash.width, height: mash.height }
  const count =
    outputType === 'audio' || outputType === 'waveform' ? {} : { frames: frames.end - frames.start }
  return {
    outputType,
    format,
    file,
    ...size,
    ...count,
    ...(outputType === 'image' ? {} : { duration: to - from }),
  }
}
