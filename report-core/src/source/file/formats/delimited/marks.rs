//! Where the delimiters, quotes and line ends of a buffer are: a bit for each byte.

/// Written so that the compiler compares 16 bytes at a time.
pub(super) fn find(buffer: &[u8], delimiter: u8, marks: &mut Vec<u64>) {
    let (blocks, rest) = buffer.as_chunks::<64>();
    marks.clear();
    marks.extend(blocks.iter().map(|block| of_block(block, delimiter)));
    let mut last = [0; 64];
    last[..rest.len()].copy_from_slice(rest);
    marks.push(of_block(&last, delimiter) & ((1 << rest.len()) - 1));
}

/// Zero, and then the offset after each mark, in a buffer of less than 4 GiB.
pub(super) fn after_each<'a>(marks: &[u64], room: &'a mut Vec<u32>) -> &'a [u32] {
    /// They are written whether or not there are so many, which spares a branch that is hard to guess.
    const AT_ONCE: usize = 8;
    let mut count = 1;
    for (&word, after_first) in marks.iter().zip((1u32..).step_by(64)) {
        if room.len() < count + 64 {
            room.resize(2 * (count + 64), 0);
        }
        let mut bits = word;
        for slots in room[count..count + 64].as_chunks_mut::<AT_ONCE>().0 {
            for slot in slots {
                (*slot, bits) = (after_first + bits.trailing_zeros(), bits & bits.wrapping_sub(1));
            }
            if bits == 0 {
                break;
            }
        }
        count += word.count_ones() as usize;
    }
    room.get(..count).unwrap_or(&[0])
}

#[inline]
fn of_block(block: &[u8; 64], delimiter: u8) -> u64 {
    /// Multiplying by this moves the low bit of each byte into the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut flags = [0u8; 64];
    for (flag, &byte) in flags.iter_mut().zip(block) {
        *flag = u8::from((byte == delimiter) | (byte == b'"') | (byte == b'\n') | (byte == b'\r'));
    }
    let mut bits = 0;
    for (at, eight) in flags.as_chunks::<8>().0.iter().enumerate() {
        bits |= (u64::from_le_bytes(*eight).wrapping_mul(GATHER) >> 56) << (at * 8);
    }
    bits
}
