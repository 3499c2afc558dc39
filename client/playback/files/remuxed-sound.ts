// Without WebCodecs the only decoder of sound is `decodeAudioData`, which takes whole files. So a few seconds of
// packets at a time are wrapped as a small file of their own.
import {
  BufferTarget,
  EncodedAudioPacketSource,
  EncodedPacketSink,
  Mp3OutputFormat,
  Mp4OutputFormat,
  Output,
  WebMOutputFormat,
  type AudioCodec,
  type EncodedPacket,
  type InputAudioTrack,
  type OutputFormat,
} from 'mediabunny'
import type { OpenFile, SoundChunk } from './types.ts'

const pieceSeconds = 3
/** A decoder needs this many seconds of earlier packets before its output is right. */
const warmUp = 0.3

function formatFor(codec: AudioCodec): OutputFormat {
  if (codec === 'mp3') return new Mp3OutputFormat({ xingHeader: false })
  return codec === 'opus' || codec === 'vorbis' ? new WebMOutputFormat() : new Mp4OutputFormat()
}

async function decode(
  packets: EncodedPacket[],
  codec: AudioCodec,
  decoderConfig: AudioDecoderConfig,
): Promise<AudioBuffer> {
  const output = new Output({ format: formatFor(codec), target: new BufferTarget() })
  const source = new EncodedAudioPacketSource(codec)
  output.addAudioTrack(source)
  await output.start()
  for (const packet of packets)
    await source.add(packet.clone({ timestamp: packet.timestamp - packets[0]!.timestamp }), { decoderConfig })
  await output.finalize()
  const rate = codec === 'opus' ? 48000 : decoderConfig.sampleRate
  return new OfflineAudioContext(1, 1, rate).decodeAudioData(output.target.buffer!)
}

/** The index near `guess` at which `tail` ends in `samples`. Timestamps are too coarse to join pieces by. */
function endOfTail(samples: Float32Array, tail: Float32Array, guess: number, reach: number): number {
  let best = { index: guess, error: Infinity }
  for (let step = 0; step <= 2 * reach; step++) {
    const index = guess + (step % 2 ? (step + 1) / 2 : -step / 2)
    let error = 0
    for (let at = 0; at < tail.length; at++) error += Math.abs(tail[at]! - samples[index - tail.length + at]!)
    if (error < best.error - 1e-4) best = { index, error }
  }
  return Math.max(0, best.index)
}

export async function remuxedSound(track: InputAudioTrack, start: number): Promise<OpenFile['sound']> {
  const [codec, config] = await Promise.all([track.getCodec(), track.getDecoderConfig()])
  if (!codec || !config) return undefined
  if (
    codec !== 'mp3' &&
    !new Audio().canPlayType(`audio/${formatFor(codec).fileExtension.slice(1)}; codecs="${config.codec}"`)
  )
    return undefined

  return async function* (from): AsyncGenerator<SoundChunk> {
    const sink = new EncodedPacketSink(track)
    let next = (await sink.getPacket(start + from - warmUp)) ?? (await sink.getFirstPacket())
    let packets: EncodedPacket[] = []
    let previous: { end: number; tail: Float32Array } | undefined
    while (next) {
      const until: number = next.timestamp + pieceSeconds
      // The length of the last packet is not known exactly, so it makes a piece of its own.
      for (let taken = 0; next && next.timestamp < until; taken++) {
        const following: EncodedPacket | null = await sink.getNextPacket(next)
        if (!following && taken) break
        packets.push(next)
        next = following
      }
      const buffer = await decode(packets, codec, config)
      const rate = buffer.sampleRate
      const channels = Array.from({ length: buffer.numberOfChannels }, (_, index) =>
        buffer.getChannelData(index),
      )
      // Decoders differ in what they drop from the start, so a piece is placed by its end.
      const last = packets.at(-1)!
      const end = next?.timestamp ?? last.timestamp + last.duration
      const time = end - buffer.duration
      const guess = previous ? Math.round((previous.end - time) * rate) : 0
      const skip = previous ? endOfTail(channels[0]!, previous.tail, guess, Math.ceil(rate * 0.03)) : 0
      yield {
        time: (previous?.end ?? time) - start,
        rate,
        channels: channels.map((channel) => channel.subarray(skip)),
      }
      previous = { end, tail: channels[0]!.slice(-256) }
      packets = packets.filter(({ timestamp }) => timestamp >= end - warmUp)
    }
  }
}
