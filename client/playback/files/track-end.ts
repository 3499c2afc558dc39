// A loop wraps at a file's length, so that has to be the one that FFmpeg finds, without an encoder's padding.
import { EncodedPacketSink, MP3, OGG, type InputAudioTrack, type InputTrack } from 'mediabunny'
import type { SourceLocation } from '../../state/editor.ts'
import { readBytes } from './bytes.ts'

type Read = (from: number, length: number) => Promise<Uint8Array>

const longestOggPage = 65307
/** Samples by which an MP3 decoder lags. */
const mp3Lag = 529
/** A correction of more seconds than this is a misreading. */
const mostPadding = 0.2

const asText = (bytes: Uint8Array): string => new TextDecoder('latin1').decode(bytes)
const viewOf = ({ buffer, byteOffset, byteLength }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, byteLength)

/** The last page counts the samples that are meant. */
async function oggEnd(track: InputAudioTrack, read: Read): Promise<number> {
  const size = await track.input.source.getSize()
  const tail = await read(Math.max(0, size - longestOggPage), Math.min(size, longestOggPage))
  const samples = Number(viewOf(tail).getBigInt64(asText(tail).lastIndexOf('OggS') + 6, true))
  if ((await track.getCodec()) !== 'opus') return samples / (await track.getSampleRate())
  return samples / 48000 + Math.min(0, await track.getFirstTimestamp())
}

/** LAME's tag, in the first frame after any ID3 tag, counts the samples that are not. */
async function mp3Padding(track: InputAudioTrack, read: Read): Promise<number> {
  const head = await read(0, 10)
  const id3 = asText(head).startsWith('ID3')
    ? 10 + head.subarray(6).reduce((size, byte) => size * 128 + byte, 0)
    : 0
  const frame = await read(id3, 200)
  const tag = asText(frame).search(/LAME|Lav[cf]/)
  const padding = tag < 0 ? 0 : viewOf(frame).getUint16(tag + 22) & 0xfff
  return Math.max(0, padding - mp3Lag) / (await track.getSampleRate())
}

/** The timestamp at which a track ends. */
export async function trackEnd(track: InputTrack, location: SourceLocation, name: string): Promise<number> {
  const last = await new EncodedPacketSink(track).getPacket(Infinity, { metadataOnly: true })
  if (!last) return 0
  // A recording may give its last packet no length.
  const length = last.duration || 1 / (await track.computePacketStats(30)).averagePacketRate
  const end = last.timestamp + (Number.isFinite(length) ? length : 0)
  const format = await track.input.getFormat()
  if (!track.isAudioTrack() || (format !== OGG && format !== MP3)) return end

  const read: Read = (from, count) => readBytes(location, name, from, count)
  const reading =
    format === OGG ? oggEnd(track, read) : mp3Padding(track, read).then((padding) => end - padding)
  const meant = await reading.catch(() => end)
  return Math.abs(end - meant) < mostPadding ? meant : end
}
