import { EncodedPacketSink, VideoSampleSink, type EncodedPacket, type InputVideoTrack } from 'mediabunny'

/** Whether a packet of H.264, whose units each follow a length of four bytes, is a picture that no other refers to. */
function isDisposable({ data }: EncodedPacket): boolean {
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength)
  for (let at = 0; at + 4 < data.length; at += 4 + view.getUint32(at)) {
    const header = data[at + 4]!
    // Parameter sets and pictures that are referred to have a priority in the two bits above the type.
    if (header & 0x60) return false
    if ((header & 0x1f) === 1) return true
  }
  return false
}

export function canSkip({ codec, description }: VideoDecoderConfig): boolean {
  if (!codec.startsWith('avc') || !description) return false
  const bytes = ArrayBuffer.isView(description)
    ? new Uint8Array(description.buffer, description.byteOffset, description.byteLength)
    : new Uint8Array(description)
  return (bytes[4]! & 3) === 3
}

/** Leaves out frames that nothing needs on the way to a later one: about half of them, in most H.264. */
export class SkippingSink extends VideoSampleSink {
  /** Frames before this timestamp will not be shown. */
  skipBefore = -Infinity

  constructor(private readonly track: InputVideoTrack) {
    super(track)
  }

  /** Mediabunny keeps this hook to itself. If it ever goes, seeking is slower but no less right. */
  _createPacketSink(): EncodedPacketSink {
    const sink = new EncodedPacketSink(this.track)
    const all = sink.packets.bind(sink)
    const isNeeded = (packet: EncodedPacket): boolean =>
      packet.type === 'key' || packet.timestamp >= this.skipBefore || !isDisposable(packet)
    sink.packets = async function* (...range) {
      for await (const packet of all(...range)) if (isNeeded(packet)) yield packet
    }
    return sink
  }
}
