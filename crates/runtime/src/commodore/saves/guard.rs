//! Keeps saves off a game disk that the DOS's validate command has been run on. No file chains the
//! story's blocks, so that command frees them, and the next file would be written over them.

use super::bus::{COMMAND, DATA, FILE_CHANNEL, OPEN, request};
use crate::commodore::media::{Geometry, MAGIC};
use crate::engine::saving::refuse;
use asm6502::{Assembler, asm};
use media::{Block, Disk, Format};

/// A game disk's ID is a letter and its number. Other disks are not examined: an SD card has no blocks.
const DISK_NUMBERS: u8 = 3;
/// The DOS type of a 1581's disks starts with this.
const TYPE_1581: u8 = b'3';

pub const REFUSAL: &str = "This game disk has been validated, so a save would overwrite it. Use another.";

/// Where a game disk may have its signature.
pub fn signature_blocks(format: Format) -> [Block; 2] {
    [false, true].map(|free_directory_track| Geometry::new(format, free_directory_track).signature_block())
}

/// A block that is in use on every game disk.
pub fn sentinel(format: Format) -> Block {
    Geometry::new(format, false).blocks()[0]
}

/// Whether this is a disk of any game, whose map calls the story's blocks free.
pub fn is_unprotected_game_disk(disk: &Disk) -> bool {
    let is_signed = |block| disk.read_block(block).is_ok_and(|bytes| bytes.starts_with(MAGIC));
    disk.is_free(sentinel(disk.image_format()))
        && signature_blocks(disk.image_format()).into_iter().any(is_signed)
}

/// The block, offset and mask of the sentinel's bit in the map.
pub fn sentinel_bit(format: Format) -> (Block, usize, u8) {
    let blank = Disk::new(format, "", "");
    let mut taken = blank.clone();
    taken.allocate(sentinel(format)).expect("a blank disk has this block free");
    let home = blank.bam().home()[0];
    let [before, after] = [&blank, &taken].map(|disk| disk.read_block(home).expect("the map has this block"));
    // The track's count of free blocks comes before its bits.
    let offset =
        before.iter().zip(after).rposition(|(before, after)| before != after).expect("the map has changed");
    (home, offset, before[offset] ^ after[offset])
}

pub fn emit(a: &mut Assembler) {
    let read = |a: &mut Assembler, Block { track, sector }| {
        request(a, COMMAND, &format!("u1 {FILE_CHANNEL} 0 {track} {sector}"));
    };
    // A 1571 keeps the map of its first side, and a game its signature, where a 1541 does.
    let examine = |a: &mut Assembler, format| {
        let (home, offset, mask) = sentinel_bit(format);
        asm!(a,
                @read(home)
                ldx #{offset + 1}; jsr read_block_start
                and #{mask}
                beq close_file
                for block in signature_blocks(format) {
                    @read(block)
                    jsr refuse_if_signed
                }
                jmp close_file
        );
    };
    asm!(a,
        // Returns only if the listed disk may be written to.
        guard_story:
            lda disk_id; cmp #'A'
            bcc .other
            lda disk_id+1; eor #'0'; cmp #DISK_NUMBERS
            bcc .examine
        .other:
            rts
        .examine:
            @request(OPEN | FILE_CHANNEL, "#")
            lda dos_type; cmp #TYPE_1581
            beq .of_1581
            @examine(Format::D64)
        .of_1581:
            @examine(Format::D81)

        // Reads the first X bytes of the block into `listed`, backwards. Out: A = the last.
        read_block_start:
            lda #DATA|FILE_CHANNEL; jsr start_talking
        .byte:
            jsr read_byte; sta listed-1,x
            dex
            bne .byte
            jsr stop_talking
            lda listed
            rts

        refuse_if_signed:
            ldx #{MAGIC.len()}; jsr read_block_start
        .compare:
            lda listed,x; cmp .magic,x
            bne .done
            inx; cpx #{MAGIC.len()}
            bne .compare
            @refuse(REFUSAL)
        .done:
            rts
        .magic:
            .bytes MAGIC.iter().rev().copied().collect::<Vec<_>>()
    );
}
