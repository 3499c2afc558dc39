import { Command, type Graph } from '../../ffmpeg/index.ts'

/** One FFmpeg command: its inputs, filters and output. */
export type CommandDescription = Graph

/** What one step of a render is given. */
export interface Step {
  signal: AbortSignal
  /** Takes the step's progress, from 0 to 1. */
  advance: (share: number) => void
}

const defaultStallSeconds = 300

/** Runs a command that writes `length`, and gives the number of frames that it wrote. */
export async function runCommand(
  description: CommandDescription,
  { signal, advance }: Step,
  length: { frames: number } | { seconds: number },
): Promise<number> {
  const stallTimeout = (Number(process.env.MEDIA_MASHER_STALL_SECONDS) || defaultStallSeconds) * 1000
  let written = 0
  await new Command(description).start({ signal, stallTimeout }).on('progress', ({ frame, time }) => {
    written = frame ?? written
    advance('frames' in length ? written / length.frames : (time ?? 0) / length.seconds)
  }).done
  return written
}
