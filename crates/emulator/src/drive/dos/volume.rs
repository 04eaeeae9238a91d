//! The directory and the map: when the DOS reads them, and the order in which it writes them.

use media::{Bam, Block, Disk, Name};

use super::{Dos, FREE_BUFFERS, Status};
use crate::drive::board::Board;

const ENTRIES_IN_A_BLOCK: usize = 8;

// Microseconds that a true 1541 is measured to take besides its reads and writes.
const MOUNTING: u64 = 150_000;
const EDITING: u64 = 420_000;

impl Dos {
    /// Reads the map if the disk is new to the DOS.
    pub(super) fn mount<'a>(&mut self, board: &'a mut Board) -> Result<&'a Disk, Status> {
        let disk = board.deck.loaded()?;
        if self.bam.is_none() {
            let bam = disk.bam();
            board.learn_id();
            board.work(MOUNTING);
            for &block in bam.home() {
                read_for_itself(board, block, Some(FREE_BUFFERS))?;
            }
            self.bam = Some(bam);
        }
        board.deck.loaded()
    }

    pub(super) fn bam(&mut self, board: &mut Board) -> Result<&mut Bam, Status> {
        self.mount(board)?;
        self.bam.as_mut().ok_or(Status::NotReady)
    }

    /// Reads the directory as far as the first name that fits, or to its end.
    pub(super) fn search<'a>(
        &mut self,
        board: &'a mut Board,
        name: Option<&Name>,
    ) -> Result<&'a Disk, Status> {
        let disk = self.mount(board)?;
        let found =
            disk.directory()?.iter().position(|entry| name.is_some_and(|name| entry.name.matches(name)));
        let needed = found.map_or(usize::MAX, |at| at / ENTRIES_IN_A_BLOCK + 1);
        for block in disk.directory_blocks()?.into_iter().take(needed) {
            read_for_itself(board, block, self.free_buffer().ok())?;
        }
        board.deck.loaded()
    }

    /// Reads a file's blocks for their links.
    pub(super) fn trace(&mut self, board: &mut Board, first: Block) -> Result<(), Status> {
        if first.track != 0 {
            for block in board.deck.loaded()?.chain(first)? {
                read_for_itself(board, block, self.free_buffer().ok())?;
            }
        }
        Ok(())
    }

    /// Changes the directory on the disk, and the map only in RAM. A new block of the directory is
    /// written before the one that links to it.
    pub(super) fn edit<T>(
        &mut self,
        board: &mut Board,
        change: impl FnOnce(&mut Disk) -> Result<T, media::Error>,
    ) -> Result<T, Status> {
        let mut plan = self.mount(board)?.clone();
        plan.set_bam(self.bam(board)?);
        let outcome = change(&mut plan)?;
        board.work(EDITING);
        write_changes(board, &plan, plan.directory_blocks()?.into_iter().rev())?;
        self.bam = Some(plan.bam());
        Ok(outcome)
    }

    /// Writes the map, if it has changed.
    pub(super) fn write_bam(&mut self, board: &mut Board) -> Result<(), Status> {
        let mut plan = self.mount(board)?.clone();
        let bam = self.bam(board)?;
        plan.set_bam(bam);
        write_changes(board, &plan, bam.home().iter().copied())
    }
}

/// Writes those of some blocks in which a plan differs from the disk.
pub(super) fn write_changes(
    board: &mut Board,
    plan: &Disk,
    blocks: impl Iterator<Item = Block>,
) -> Result<(), Status> {
    for block in blocks {
        let data = plan.read_block(block)?;
        if data != board.deck.loaded()?.read_block(block)? {
            board.write_block(block, data)?;
        }
    }
    Ok(())
}

/// Reads a block that no program sees, over whatever uploaded code has left in a buffer.
fn read_for_itself(board: &mut Board, block: Block, buffer: Option<usize>) -> Result<(), Status> {
    let counted = board.deck.blocks_read;
    let data = board.read_block(block);
    board.deck.blocks_read = counted;
    let data = data?;
    if let Some(buffer) = buffer {
        *board.buffer(buffer) = data;
    }
    Ok(())
}
