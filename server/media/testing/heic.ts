// Neither FFmpeg nor sharp writes HEIC, so tests wrap an HEVC frame themselves.
const number = (value: number, bytes: number) =>
  Buffer.from(value.toString(16).padStart(bytes * 2, '0'), 'hex')
const join = (parts) => Buffer.concat(parts.map((part) => Buffer.from(part)))
const box = (type: string, ...parts) => join([number(8 + join(parts).length, 4), type, ...parts])
const fullBox = (type: string, ...parts) => box(type, number(0, 4), ...parts)

/** `hevc` is one full-range BT.601 frame as a bare stream. Turns are anticlockwise. */
export function makeHeic(
  hevc: Buffer,
  { width, height },
  { quarterTurns = 0, icc = undefined as Buffer | undefined },
): Buffer {
  const units = hevc
    .toString('latin1')
    .replaceAll('\0\0\0\x01', '\0\0\x01')
    .split('\0\0\x01')
    .slice(1)
    .map((unit) => Buffer.from(unit, 'latin1'))
  const typeOf = (unit: Buffer) => unit[0] >> 1
  const sets = units
    .filter((unit) => [32, 33, 34].includes(typeOf(unit)))
    .map((unit) => join([[typeOf(unit), 0, 1], number(unit.length, 2), unit]))
  const frame = join(
    units.filter((unit) => typeOf(unit) < 32).flatMap((unit) => [number(unit.length, 4), unit]),
  )
  const properties = [
    box('hvcC', Buffer.from('0101600000009000000000001ef000fcfdf8f800000f03', 'hex'), ...sets),
    fullBox('ispe', number(width, 4), number(height, 4)),
    icc ? box('colr', 'prof', icc) : box('colr', 'nclx', [0, 1, 0, 13, 0, 6, 128]),
    box('irot', [quarterTurns]),
  ]
  const head = (offset: number) =>
    join([
      box('ftyp', 'heic', number(0, 4), 'mif1heic'),
      fullBox(
        'meta',
        fullBox('hdlr', number(0, 4), 'pict', number(0, 13)),
        fullBox('pitm', [0, 1]),
        fullBox('iloc', [0x44, 0, 0, 1, 0, 1, 0, 0, 0, 1], number(offset, 4), number(frame.length, 4)),
        fullBox('iinf', [0, 1], box('infe', [2, 0, 0, 0, 0, 1, 0, 0], 'hvc1\0')),
        box('iprp', box('ipco', ...properties), fullBox('ipma', number(1, 4), [0, 1, 4, 0x81, 2, 3, 0x84])),
      ),
    ])
  return join([head(head(0).length + 8), box('mdat', frame)])
}
