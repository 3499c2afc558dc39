import {
  getFirstEncodableAudioCodec,
  getFirstEncodableVideoCodec,
  MovOutputFormat,
  Mp4OutputFormat,
  Quality,
  WavOutputFormat,
  WebMOutputFormat,
  type AudioCodec,
  type OutputFormat as Container,
  type VideoCodec,
} from 'mediabunny'
import type { OutputFormat } from '../../../lib/api/outputs.ts'
import type { Size } from '../../../lib/scene/types.ts'
import { sampleRate } from '../../playback/sound/sound.ts'

interface Recipe {
  container(): Container
  /** The most widely playable first. */
  video?: VideoCodec[]
  audio: AudioCodec[]
}

// `reserve` puts the index first without holding the file in memory.
export const recipes: Partial<Record<OutputFormat, Recipe>> = {
  mp4: {
    container: () => new Mp4OutputFormat({ fastStart: 'reserve' }),
    video: ['avc', 'hevc', 'vp9', 'av1'],
    audio: ['aac', 'opus'],
  },
  webm: { container: () => new WebMOutputFormat(), video: ['vp9', 'vp8', 'av1'], audio: ['opus', 'vorbis'] },
  mov: {
    container: () => new MovOutputFormat({ fastStart: 'reserve' }),
    video: ['avc', 'hevc'],
    audio: ['aac', 'pcm-s16'],
  },
  m4a: { container: () => new Mp4OutputFormat({ fastStart: 'reserve' }), audio: ['aac'] },
  wav: { container: () => new WavOutputFormat(), audio: ['pcm-s16'] },
}

export const soundQuality = new Quality({ bitrate: 192_000 })

/** A bit rate for x264's scale of quality, on which 23 is usual and six less is twice the size. */
export function pictureQuality({ width, height }: Size, fps: number, crf = 23): Quality {
  const usual = 8e6 * ((width * height) / (1920 * 1080)) ** 0.8 * (fps / 30) ** 0.6
  return new Quality({ bitrate: Math.round(Math.min(2e8, Math.max(1e5, usual * 2 ** ((23 - crf) / 6)))) })
}

/** The codecs that this browser can really encode for a recipe, if it has all that are needed. */
export async function chooseCodecs(
  { video, audio }: Recipe,
  { width, height, fps }: Size & { fps: number },
  crf?: number,
): Promise<{ video?: VideoCodec; audio: AudioCodec } | undefined> {
  const quality = pictureQuality({ width, height }, fps, crf)
  const [videoCodec, audioCodec] = await Promise.all([
    video && getFirstEncodableVideoCodec(video, { width, height, quality, frameRate: fps }),
    getFirstEncodableAudioCodec(audio, { numberOfChannels: 2, sampleRate, quality: soundQuality }),
  ])
  return videoCodec === null || !audioCodec ? undefined : { video: videoCodec, audio: audioCodec }
}
