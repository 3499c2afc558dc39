import { input, type Address, type InputNode } from '../../ffmpeg/index.ts'
import type { GraphFile, MediaFile } from './types.ts'

/**
 * The only demuxers that users' files reach, with their MIME types. Each reads one self-contained file.
 * Playlists, concat lists, numbered images, scripts and SVG, which name other files, are not among them.
 */
export const demuxers: Readonly<Record<string, string>> = {
  mov: 'video/mp4',
  matroska: 'video/webm',
  mpegts: 'video/mp2t',
  mpeg: 'video/mpeg',
  avi: 'video/x-msvideo',
  flv: 'video/x-flv',
  asf: 'video/x-ms-asf',
  ogg: 'video/ogg',
  mxf: 'application/mxf',
  dv: 'video/x-dv',
  nut: 'video/x-nut',
  ivf: 'video/x-ivf',
  rm: 'application/vnd.rn-realmedia',
  yuv4mpegpipe: 'video/x-yuv4mpeg',
  h264: 'video/h264',
  hevc: 'video/h265',
  mpegvideo: 'video/mpv',
  gif: 'image/gif',
  apng: 'image/apng',
  mp3: 'audio/mpeg',
  aac: 'audio/aac',
  wav: 'audio/wav',
  w64: 'audio/x-w64',
  flac: 'audio/flac',
  aiff: 'audio/aiff',
  caf: 'audio/x-caf',
  au: 'audio/basic',
  amr: 'audio/amr',
  ac3: 'audio/ac3',
  eac3: 'audio/eac3',
  dts: 'audio/vnd.dts',
  wv: 'audio/x-wavpack',
  ape: 'audio/x-ape',
  bmp_pipe: 'image/bmp',
  psd_pipe: 'image/vnd.adobe.photoshop',
  j2k_pipe: 'image/jp2',
  jpegxl_pipe: 'image/jxl',
  dpx_pipe: 'image/x-dpx',
  ppm_pipe: 'image/x-portable-pixmap',
  pgm_pipe: 'image/x-portable-graymap',
  qoi_pipe: 'image/qoi',
}

export function addressOf({ path, url }: GraphFile): string | Address {
  return url ? { url } : path
}

/** A file, and what is known so far of how to open it. */
export type Openable = GraphFile & Partial<Pick<MediaFile, 'format' | 'startsLate'>>

/** Options for FFmpeg and ffprobe alike, which keep them to this one file. */
export function guardOptions({ url, format, startsLate }: Openable): Record<string, string | undefined> {
  return {
    protocol_whitelist: url ? 'http,tcp' : 'file',
    format_whitelist: format ?? Object.keys(demuxers).join(),
    f: format,
    ...(startsLate && { analyzeduration: '3600M', probesize: '200M' }),
  }
}

export interface InputOptions {
  /** Seconds from the file's start. Reading begins there or somewhat before. */
  seek?: number
  decoder?: string
  threads?: number
  /** Keeps the filter graph, and what it has counted, when the frames change size. */
  keepGraph?: boolean
}

/**
 * The file with its own timestamps, so its start is at `file.origin`, and with no rotation applied.
 * `-copyts` holds for the whole command. Without it, FFmpeg moves time by rules that differ between
 * containers, between its versions and with the streams in use.
 */
export function openInput(
  file: MediaFile,
  { seek, decoder, threads, keepGraph }: InputOptions = {},
): InputNode {
  return input(addressOf(file), {
    ...guardOptions(file),
    copyts: true,
    noautorotate: true,
    ...(seek !== undefined &&
      !file.clock && {
        seek_timestamp: 1,
        noaccurate_seek: true,
        ss: (seek + file.origin).toFixed(6),
      }),
    // DVD video stamps only some of its frames.
    fflags: file.format === 'mpeg' ? '+genpts' : undefined,
    reinit_filter: keepGraph ? 0 : undefined,
    'c:v': decoder,
    threads,
  })
}

/** Milliseconds after which a reader that has got no further is taken to hang. */
export const stallTimeout = 120_000
