import { join } from 'node:path'
import { Command, output, type Stream } from '../../ffmpeg/index.ts'
import type { Size } from '../../lib/scene/types.ts'
import { fitWithin } from './cut.ts'
import type { Derived, DeriveOptions } from './derived.ts'
import { stallTimeout } from './input.ts'
import { writeWhole } from './write-whole.ts'
import { openVideo, showPicture } from './picture.ts'
import { openSound } from './sound.ts'
import { readStill, saveWebp } from './still.ts'
import { needsColorTable } from './tone-map.ts'
import type { AudioTrack, MediaFile, VideoTrack } from './types.ts'

/** What the editor's own readers open, and what every browser that it runs in decodes. */
const images = ['jpeg', 'png', 'gif', 'webp', 'avif', 'svg']
const containers = ['mov', 'matroska', 'mp3', 'wav', 'ogg', 'flac', 'aac', 'gif']
const videoCodecs = ['h264', 'vp8', 'vp9', 'av1', 'gif']
const audioCodecs = /^(aac|mp3|opus|vorbis|flac|pcm_(u8|s16le|s24le|s32le|f32le))$/
const pixelFormats = ['yuv420p', 'yuva420p', 'yuvj420p', 'bgra']

/** A seek may decode this many pixels, ten seconds of 1080p, before scrubbing feels slow. */
const mostPixelsToSeek = 1920 * 1080 * 300
const mostFramePixels = 2560 * 1440
const mostBitsPerSecond = 60e6
/** The size of canvas that phones allow. */
const stillBox = { width: 4096, height: 4096 }

function videoReason(video: VideoTrack): string | undefined {
  if (!videoCodecs.includes(video.codec)) return 'codec'
  if (needsColorTable(video.color)) return 'color'
  if (!pixelFormats.includes(video.pixelFormat)) return 'codec'
  if (video.interlaced) return 'interlaced'
}

function audioReason({ codec, channels, sampleRate }: AudioTrack): string | undefined {
  if (!audioCodecs.test(codec) || sampleRate < 8000 || sampleRate > 96000) return 'codec'
  // Web Audio folds no other number of channels.
  if (![1, 2, 4, 6].includes(channels)) return 'channels'
}

/**
 * Why the editor needs a proxy of this file, if it does. `heavy` means that the file shows rightly and is only
 * slow. With `container`, `codec`, `color`, `interlaced` or `channels`, some browser would show it wrongly or not at all.
 */
export function proxyReason({ facts, format, video, audio, space, bytes }: MediaFile): string | undefined {
  const pixels = facts.width * facts.height
  if (facts.type === 'image') {
    if (!images.includes(format)) return 'codec'
    if (space === 'cmyk') return 'color'
    return format !== 'svg' && pixels > 2 * stillBox.width * stillBox.height ? 'heavy' : undefined
  }
  if (!containers.includes(format)) return 'container'
  const reason = (video && videoReason(video)) ?? (audio && audioReason(audio))
  if (reason || !video) return reason
  const heavy =
    pixels > mostFramePixels ||
    pixels * video.longestGop > mostPixelsToSeek ||
    ((bytes * 8) / facts.duration > mostBitsPerSecond && bytes > mostBitsPerSecond)
  return heavy ? 'heavy' : undefined
}

function proxySize({ facts }: MediaFile, reason: string): Size {
  // Where it stands in for the original in snapshots too, it keeps the detail of a 1080p mash.
  const [long, short] = reason === 'heavy' ? [1280, 720] : [1920, 1080]
  return fitWithin(
    facts,
    facts.width >= facts.height ? { width: long, height: short } : { width: short, height: long },
    2,
  )
}

/** Every frame keeps its time, and key frames are close together. */
function videoOptions(alpha: boolean): Record<string, string | number> {
  return {
    fps_mode: 'passthrough',
    'enc_time_base:v': '1:90000',
    g: 15,
    colorspace: 'bt709',
    color_primaries: 'bt709',
    color_trc: 'bt709',
    color_range: 'tv',
    ...(alpha
      ? { 'c:v': 'libvpx-vp9', deadline: 'realtime', 'cpu-used': 6, 'row-mt': 1, crf: 20, 'b:v': 0 }
      : { 'c:v': 'libx264', preset: 'veryfast', crf: 18, bf: 0, video_track_timescale: 90000 }),
  }
}

/** Writes into `folder` a copy that browsers show as the export will, with the same frames at the same times. */
export async function makeProxy(
  file: MediaFile,
  folder: string,
  { signal, onProgress }: DeriveOptions = {},
): Promise<Derived> {
  const { facts, video, audio } = file
  const reason = proxyReason(file) ?? 'codec'
  if (facts.type === 'image') {
    const size = fitWithin(facts, stillBox)
    return saveWebp('proxy', await readStill(file, { size, signal }), size, folder, { ...size, reason })
  }
  const alpha = !!facts.hasAlpha
  const size = video && proxySize(file, reason)
  const streams: Stream[] = []
  if (size) {
    // The first frame shows from the very start, and no two frames may share a time.
    const frames = openVideo(file, { from: 0, to: Infinity })
      .filter('settb', '1/90000')
      .filter('setpts', 'if(N,max(PTS,PREV_OUTPTS+90),0)')
    streams.push(showPicture(frames, file, { size, format: alpha ? 'yuva420p' : 'yuv420p' }))
  }
  if (audio) streams.push(openSound(file, { from: 0, to: facts.duration }))
  const options = {
    ...(video && videoOptions(alpha)),
    ...(audio && { 'c:a': alpha ? 'libopus' : 'aac', 'b:a': '192k' }),
    ...(alpha ? { f: 'webm', avoid_negative_ts: 'disabled' } : { f: 'mp4', movflags: '+faststart' }),
    map_metadata: -1,
    map_chapters: -1,
  }
  const source = alpha ? 'webm' : video ? 'mp4' : 'm4a'
  const path = join(folder, `proxy.${source}`)
  await writeWhole(
    path,
    (draft) =>
      new Command(output(streams, draft, options))
        .start({ signal, stallTimeout, duration: facts.duration })
        .on('progress', ({ fraction = 0 }) => onProgress?.(fraction)).done,
  )
  return {
    type: 'proxy',
    source,
    path,
    mimeType: video ? `video/${source}` : 'audio/mp4',
    decoded: { ...size, reason },
  }
}
