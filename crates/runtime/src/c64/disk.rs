//! The story's pages on a 1541 disk: where the builder puts them, and how the KERNAL reads them.
//!
//! Stored page N is the Nth block from track 1, sector 0, leaving out the directory track.

use super::display::cell;
use super::hardware::*;
use crate::abi::TooLarge;
use crate::layout::{BOOT, NATIVE, VARIABLES};
use crate::machine::{REVERSE, State};
use asm6502::{Assembler, Image, Segment, asm};
use media::{BLOCK_SIZE, Block, D64, FileType};

/// What a block of a file holds besides its link.
const FILE_BLOCK_SIZE: usize = BLOCK_SIZE - 2;

const NAME_LENGTH: usize = 16;

/// Secondary addresses on the serial bus.
const DATA: u8 = 0x60;
const CLOSE: u8 = 0xe0;
const OPEN: u8 = 0xf0;
const BUFFER_CHANNEL: u8 = 2;
const COMMAND_CHANNEL: u8 = 15;
/// The bits of `IO_STATUS` for a time-out or an absent device.
const BUS_ERRORS: u8 = 0x83;

/// After a read that takes this long, waiting text is shown before the next.
const SLOW_JIFFIES: u8 = 4;
const DISK_ERROR: &str = " Disk error. Press a key to retry. ";

fn story_blocks(disk: &D64) -> impl Iterator<Item = Block> + use<> {
    disk.blocks().filter(|block| block.track != D64::DIRECTORY_TRACK)
}

pub fn package(title: &str, image: &Image, pages: &[u8]) -> Result<Vec<u8>, TooLarge> {
    let end = image.extent(NATIVE).end;
    if end > IO_START {
        return Err(TooLarge::ForLoading(end - IO_START));
    }
    let mut program = BASIC_START.to_le_bytes().to_vec();
    for segment in [BOOT, Segment::CODE, NATIVE] {
        program.resize(2 + (image.extent(segment).start - u32::from(BASIC_START)) as usize, 0);
        program.extend(image.bytes(segment));
    }

    let title = title.chars().take(NAME_LENGTH).collect::<String>();
    let title = title.trim_end();
    let mut disk = D64::format(title, "ex");
    let needed = pages.len().div_ceil(BLOCK_SIZE) + program.len().div_ceil(FILE_BLOCK_SIZE);
    let too_large = TooLarge::ForDisk { needed: needed as u32, capacity: disk.blocks_free() as u32 };
    if needed > disk.blocks_free() {
        return Err(too_large);
    }
    for (block, page) in story_blocks(&disk).zip(pages.chunks(BLOCK_SIZE)) {
        let mut data = [0; BLOCK_SIZE];
        data[..page.len()].copy_from_slice(page);
        disk.allocate(block).and_then(|()| disk.write_block(block, &data)).map_err(|_| too_large)?;
    }
    disk.add_file(title, FileType::Prg, &program).map_err(|_| too_large)?;
    Ok(disk.bytes().to_vec())
}

pub fn emit(a: &mut Assembler) {
    for variable in ["device", "read_started", "read_jiffies"] {
        a.reserve(VARIABLES, variable, 1);
    }
    a.reserve(VARIABLES, "block_number", 2);
    locate(a);
    transfer(a);
    errors(a);
}

fn locate(a: &mut Assembler) {
    let disk = D64::format("", "");
    let sectors = |track| if track == D64::DIRECTORY_TRACK { 0 } else { disk.sectors_in(track) };
    asm!(a,
        read_block:
            stx block_number; sta block_number+1
            lda read_jiffies; cmp #SLOW_JIFFIES
            bcc .locate
            jsr show_pending
        .locate:
            lda block_number; ldy block_number+1
            ldx #0
            sec
        .track:
            inx
            sbc .sectors-1,x
            bcs .track
            sec
            dey
            bpl .track
            clc; adc .sectors-1,x; pha
            txa; ldy #{COMMAND.find("tt").unwrap_or(0)}; jsr .digits
            pla; ldy #{COMMAND.find("ss").unwrap_or(0)}; jsr .digits
            jmp transfer_block
        .digits:
            ldx #'0'-1
            sec
        .tens:
            inx; sbc #10
            bcs .tens
            adc #'0'+10; sta read_command+1,y
            txa; sta read_command,y
            rts
        .sectors:
            .bytes (1..=disk.tracks()).map(sectors).collect::<Vec<_>>()
        read_command:
            .bytes COMMAND
    );
}

/// Reads a block into the buffer of channel 2.
const COMMAND: &str = "U1 2 0 tt ss";

fn transfer(a: &mut Assembler) {
    asm!(a,
        // Asks the drive for a buffer.
        open_drive:
            @bank(KERNAL_AND_IO)
            lda #CLOSE|BUFFER_CHANNEL; jsr listen
            jsr UNLSN
            lda #OPEN|BUFFER_CHANNEL; jsr listen
            lda #'#'; jsr send
            jsr UNLSN
            @bank(ALL_RAM)
            rts

        // In: A = secondary address.
        listen:
            pha
            lda #0; sta IO_STATUS
            lda device; jsr LISTEN
            pla
            jmp SECOND
        // Open ROMs hold a byte back as the KERNAL does, but then send the one at `SERIAL_BYTE`.
        send:
            jsr CIOUT
            sta SERIAL_BYTE
            rts
        talk:
            pha
            lda #0; sta IO_STATUS
            lda device; jsr TALK
            pla
            jmp TKSA

        transfer_block:
            lda JIFFIES; sta read_started
            @bank(KERNAL_AND_IO)
            lda #DATA|COMMAND_CHANNEL; jsr listen
            ldy #0
        .command:
            lda read_command,y; jsr send
            iny; cpy #{COMMAND.len()}
            bne .command
            jsr UNLSN
            // Talking to a drive that is not there would never end.
            lda IO_STATUS; and #BUS_ERRORS
            bne disk_error

            // The status starts with 0 only when all is well.
            lda #DATA|COMMAND_CHANNEL; jsr talk
            jsr ACPTR; pha
            jsr UNTLK
            pla; cmp #'0'
            bne disk_error

            lda #DATA|BUFFER_CHANNEL; jsr talk
            ldy #0
            lda page_pointer+1; and #0xf0; cmp #>IO_START
            beq .under_io
        .receive:
            jsr ACPTR; sta (page_pointer),y
            iny
            bne .receive
            beq .received
        .under_io:
            jsr ACPTR
            @bank(ALL_RAM)
            sta (page_pointer),y
            @bank(KERNAL_AND_IO)
            iny
            bne .under_io
        .received:
            jsr UNTLK
            lda IO_STATUS; and #BUS_ERRORS
            bne disk_error
            @bank(ALL_RAM)
            lda JIFFIES; sec; sbc read_started; sta read_jiffies
            rts
    );
}

fn errors(a: &mut Assembler) {
    asm!(a,
        disk_error:
            @bank(ALL_RAM)
            jsr .swap_message
            lda #{State::DiskError}; jsr wait_for_key
            jsr .swap_message
            // The drive may have been reset, or given another disk.
            jsr open_drive
            jmp transfer_block
        // The message changes places with the start of the top row.
        .swap_message:
            jsr show_pending
            ldx #{DISK_ERROR.len() - 1}
        .swap:
            lda SCREEN,x; tay
            lda .message,x; sta SCREEN,x
            tya; sta .message,x
            dex
            bpl .swap
            rts
        .message:
            .bytes DISK_ERROR.chars().map(|c| cell(c) | REVERSE).collect::<Vec<_>>()
    );
}
