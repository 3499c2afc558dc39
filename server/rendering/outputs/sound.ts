import { copyFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { Readable } from 'node:stream'
import { input, output, type Options } from '../../../ffmpeg/index.ts'
import { soundPlan, type SoundClip } from '../../../lib/scene/sound.ts'
import { sampleRate } from '../../media/sound.ts'
import type { Assets } from '../assets.ts'
import { partKey, roundNumbers, type Part } from '../parts.ts'
import { runCommand } from '../run.ts'
import { mixSound } from '../sound/mix.ts'
import { describe, type PlanOutput } from './output.ts'
import type { OutputSettings } from './settings.ts'

// At this bit rate the fast coder is as good as the default, and mostly quicker.
const aac = { 'c:a': 'aac', 'b:a': '192k', aac_coder: 'fast', f: 'ipod', movflags: '+faststart' }
const encoders: Partial<Record<OutputSettings['format'], Options>> = {
  webm: { 'c:a': 'libopus', 'b:a': '160k', f: 'ogg' },
  mp3: { 'c:a': 'libmp3lame', 'b:a': '192k', f: 'mp3' },
  wav: { 'c:a': 'pcm_s16le', f: 'wav', rf64: 'auto' },
}

/** The clips that sound in an output's range. */
function heardIn({ original, from, to }: OutputSettings, assets: Assets): SoundClip[] {
  return soundPlan(original, assets.factsOf).filter(
    ({ start, duration }) => start < to && start + duration > from,
  )
}

/** The output's sound, as 32-bit stereo samples. */
export function mixOf(
  settings: OutputSettings,
  assets: Assets,
  workDirectory: string,
  signal: AbortSignal,
): Readable {
  const { from, to, loudness } = settings
  return mixSound(heardIn(settings, assets), assets.files, { from, to, loudness, workDirectory, signal })
}

/** The whole sound, encoded once: AAC encoded in pieces would click at every join. */
export async function soundPart(settings: OutputSettings, assets: Assets): Promise<Part> {
  const { from, to, loudness } = settings
  const encoder = encoders[settings.format] ?? aac
  const clips = heardIn(settings, assets).map(({ clipId, source, start, ...clip }) =>
    JSON.stringify([assets.file(source).fingerprint, start - from, clip], roundNumbers),
  )
  return {
    key: await partKey('sound', [encoder, loudness, Math.round((to - from) * sampleRate), clips]),
    kind: 'sound',
    weight: to - from,
    async render(file, step) {
      const mix = input(mixOf(settings, assets, dirname(file), step.signal), {
        f: 'f32le',
        ar: sampleRate,
        ac: 2,
        probesize: 32,
      })
      await runCommand(output(mix.audio, file, encoder), step, { seconds: to - from })
    },
  }
}

export const audioOutput: PlanOutput = async (settings, assets) => {
  const part = await soundPart(settings, assets)
  return {
    parts: [part],
    weight: 0,
    result: describe(settings),
    async finish({ folder, name }) {
      // A copy, since the part may be a link to the cache's own file.
      await copyFile(join(folder, part.key), join(folder, name))
      return [{ made: join(folder, name), file: settings.file }]
    },
  }
}
