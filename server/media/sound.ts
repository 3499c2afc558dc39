import type { AudioStream } from '../../ffmpeg/index.ts'
import { withoutLeaps } from './clock.ts'
import { openInput } from './input.ts'
import type { AudioTrack, MediaFile } from './types.ts'

export const sampleRate = 48000
/** Two channels of 32-bit floats. */
export const frameBytes = 8

/** Decoders need a run-up, and a transport stream carries sound up to a second away from its picture. */
const seekLead = 1.5
/** Seconds by which timestamps must depart from the count of samples to be a gap, and not a recorder's jitter. */
const shortestGap = 0.015
/** These cannot have gaps, and the timestamps that FFmpeg makes up for them are rough. */
const gaplessFormats = ['ogg', 'asf', 'rm']

const longestPacket = 0.3

const half = Math.SQRT1_2
/** Each source channel's share of the left and right. Web Audio's rules, carried on to the layouts it lacks. */
const folds: Partial<Record<string, [left: number[], right: number[]]>> = {
  1: [[1], [1]],
  '2.1': [[1], [0, 1]],
  3: [
    [1, 0, half],
    [0, 1, half],
  ],
  '3.1': [
    [1, 0, half],
    [0, 1, half],
  ],
  4: [
    [0.5, 0, 0.5],
    [0, 0.5, 0, 0.5],
  ],
  5: [
    [1, 0, half, half],
    [0, 1, half, 0, half],
  ],
  6: [
    [1, 0, half, 0, half],
    [0, 1, half, 0, 0, half],
  ],
  7: [
    [1, 0, half, 0, 0.5, half],
    [0, 1, half, 0, 0.5, 0, half],
  ],
  8: [
    [1, 0, half, 0, half, 0, half],
    [0, 1, half, 0, 0, half, 0, half],
  ],
}

function toStereo(stream: AudioStream, { channels, layout = '' }: AudioTrack): AudioStream {
  if (channels === 2) return stream
  const sums = (folds[layout] ?? folds[channels] ?? [[1], [0, 1]]).map(
    (shares, side) =>
      `c${side}=${shares.flatMap((share, channel) => (share ? `${share}*c${channel}` : [])).join('+')}`,
  )
  // Whole-number samples would clip as they are summed.
  return stream.filter('aformat', { sample_fmts: 'fltp' }).filter('pan', ['stereo', ...sums].join('|'))
}

function seekFor(file: MediaFile, from: number): number | undefined {
  // Seeks go by the picture, and one to before its start would skip the sound up to there.
  return from - seekLead > (file.video?.start ?? 0) ? from - seekLead : undefined
}

function withTrueTimes(decoded: AudioStream, file: MediaFile, from: number): AudioStream {
  if (file.clock) return decoded.filter('asetpts', withoutLeaps('S/SR'))
  // FFmpeg stamps a Vorbis stream that fits in one page as if its first, empty packet were heard.
  const fromTop = file.format === 'ogg' && !file.origin && seekFor(file, from) === undefined
  return fromTop ? decoded.filter('asetpts', 'PTS-STARTPTS*lt(STARTPTS*TB,0.1)') : decoded
}

/**
 * A file's sound as 48 kHz stereo floats, whose first sample is the one at `from`, in seconds from the file's
 * start. Gaps in its timestamps become silence. It ends shortly after `to`, or sooner if the sound does.
 */
export function openSound(file: MediaFile, { from, to }: { from: number; to: number }): AudioStream {
  const { audio, name, origin, format } = file
  if (!audio) throw new Error(`${name} has no sound`)
  const decoded = openInput(file, { seek: seekFor(file, from), threads: 1 }).select(audio.index, 'audio')
  const placed = withTrueTimes(decoded, file, from)
    .filter('asetpts', `PTS-round((${(from + origin).toFixed(7)})/TB)`)
    .filter('atrim', { end: (to - from + 0.05).toFixed(6) })
  // FFmpeg starts its filters afresh where the rate or the channels change, and they would pad from `from` again.
  const latestStart = Math.max(0, audio.start - from) + audio.longestGap + longestPacket
  const resumed = placed.filter('asetpts', `PTS-STARTPTS*gt(STARTPTS*TB,${latestStart.toFixed(3)})`)
  return toStereo(resumed, audio)
    .filter('aresample', [
      sampleRate,
      {
        first_pts: 0,
        min_comp: 0.00001,
        min_hard_comp: gaplessFormats.includes(format) ? 0.25 : shortestGap,
      },
    ])
    .filter('aformat', { sample_fmts: 'flt', channel_layouts: 'stereo' })
}
