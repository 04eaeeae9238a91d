//! A stand-in for the half of a 1541's ROM that works the mechanism: it reads and writes blocks for
//! the DOS, and for uploaded code through the job queue. It moves the real head and motor, and takes
//! the time that they do. A virtual drive has no mechanism, and takes no time.

use media::{BLOCK_SIZE, Block};

use super::Model;
use super::board::{Board, TICK};
use super::deck::{NO_HEADER, NO_SYNC, WRONG_ID};
use super::dos::Status;
use super::gcr::REVOLUTION;
use super::rom::var;
use crate::DriveFault;
use crate::chips::via;

// Microseconds.
const MOTOR_START: u64 = 60 * TICK as u64;
const MOTOR_RUN_ON: u64 = 255 * TICK as u64;
const HALF_STEP: u64 = TICK as u64;
/// Turning a block into group code, or back.
const CODING: u64 = 25_000;
const INTERRUPT: u64 = 150;

/// A bump steps outwards this often, wherever the head is.
const BUMP_HALF_STEPS: u64 = 92;

pub const BUFFERS: usize = 5;

// Job codes, without the bit for a second drive, and the results that replace them.
const READ: u8 = 0x80;
const WRITE: u8 = 0x90;
const SEEK: u8 = 0xb0;
const BUMP: u8 = 0xc0;
const DONE: u8 = 1;
const NO_DRIVE: u8 = 15;
/// The DOS's error number exceeds a result by this much.
const ERROR_BASE: u8 = 18;

#[derive(Clone, Default)]
pub struct Controller {
    /// When the motor is to stop, if the controller started it.
    motor_stops: Option<u64>,
    /// The job under way: its buffer, and when it will have been done.
    job: Option<(usize, u64)>,
}

impl Board {
    pub fn has_mechanism(&self) -> bool {
        self.deck.model == Model::Cbm1541
    }

    /// Lets the DOS be busy for some microseconds.
    pub fn work(&mut self, time: u64) {
        if self.has_mechanism() {
            self.clock += time;
        }
    }

    /// Lets time pass with the DOS idle.
    pub fn rest_until(&mut self, now: u64) {
        if let Some(stop) = self.controller.motor_stops.take_if(|stop| *stop <= now) {
            self.clock = self.clock.max(stop);
            self.set_motor(false);
        }
        self.clock = self.clock.max(now);
    }

    /// The DOS takes the drive back from uploaded code: it frees the bus, and lets the motor run out.
    pub fn return_to_dos(&mut self) {
        self.serial_via.write(via::PORT_B, 0);
        self.controller = Controller { motor_stops: Some(self.clock + MOTOR_RUN_ON), job: None };
    }

    pub fn buffer(&mut self, number: usize) -> &mut [u8; BLOCK_SIZE] {
        &mut self.ram[var::BUFFERS..].as_chunks_mut().0[number]
    }

    pub fn read_block(&mut self, block: Block) -> Result<[u8; BLOCK_SIZE], Status> {
        self.clock = self.reach(block);
        self.check_id(block)?;
        self.deck.read(block)
    }

    /// Writes a block, and reads it back a turn later.
    pub fn write_block(&mut self, block: Block, data: &[u8; BLOCK_SIZE]) -> Result<(), Status> {
        self.work(CODING);
        self.clock = self.reach(block);
        self.work(REVOLUTION);
        self.mechanism.forget_track();
        self.check_id(block)?;
        self.deck.write(block, data)
    }

    /// Takes the ID of the disk as the one that sectors must have.
    pub fn learn_id(&mut self) {
        if let Some(id) = self.deck.id().filter(|_| self.has_mechanism()) {
            self.ram[var::MASTER_ID..][..2].copy_from_slice(&id);
        }
    }

    /// Does what the ROM's interrupt handler does, when uploaded code lets it in.
    pub fn service_interrupt(&mut self) {
        self.clock += INTERRUPT;
        if self.serial_via.requests() & via::CA1 != 0 {
            self.ram[var::ATN_PENDING] = 1;
            self.serial_via.write(via::FLAGS, via::CA1);
        }
        if self.disk_via.requests() & via::TIMER_1 != 0 {
            self.run_jobs();
            self.disk_via.run_to(self.clock);
            self.disk_via.write(via::FLAGS, via::TIMER_1);
        }
    }

    fn run_jobs(&mut self) {
        if self.controller.job.is_none() {
            let waiting = (0..=BUFFERS).rfind(|buffer| self.ram[var::JOBS + buffer] >= READ);
            self.controller.job = waiting.map(|buffer| (buffer, self.start_job(buffer)));
        }
        match self.controller.job {
            // The handler does not return while a sector is passing.
            Some((buffer, done)) if done <= self.clock + CODING + u64::from(TICK) => {
                self.clock = self.clock.max(done);
                self.controller.job = None;
                self.ram[var::JOBS + buffer] = self.finish_job(buffer).map_or_else(result_code, |()| DONE);
            }
            Some(_) => {}
            None => self.rest_until(self.clock),
        }
    }

    fn start_job(&mut self, buffer: usize) -> u64 {
        match self.job(buffer) {
            (BUMP, _) => self.seek(1) + BUMP_HALF_STEPS * HALF_STEP,
            (SEEK, block) => self.seek(block.track),
            (WRITE, block) => self.reach(block) + CODING,
            (_, block) => self.reach(block),
        }
    }

    fn finish_job(&mut self, buffer: usize) -> Result<(), Status> {
        let (code, mut block) = self.job(buffer);
        match code {
            BUMP => return Ok(()),
            SEEK => {
                let sectors =
                    (0..self.deck.loaded()?.sectors_in(block.track)).map(|sector| Block { sector, ..block });
                let next = sectors.min_by_key(|&block| self.mechanism.time_to_read(self.clock, block));
                block = next.ok_or(Status::NotReady)?;
                self.learn_id();
            }
            READ if buffer < BUFFERS => {
                self.check_id(block)?;
                *self.buffer(buffer) = self.deck.read(block)?;
            }
            WRITE if buffer < BUFFERS => {
                self.check_id(block)?;
                let data = *self.buffer(buffer);
                self.mechanism.forget_track();
                self.deck.write(block, &data)?;
            }
            _ => self.fault = Some(DriveFault::Job { code, buffer }),
        }
        self.ram.copy_within(var::MASTER_ID..var::MASTER_ID + 2, var::HEADER);
        self.ram[var::HEADER + 2..][..2].copy_from_slice(&[block.track, block.sector]);
        Ok(())
    }

    fn job(&self, buffer: usize) -> (u8, Block) {
        let at = var::JOB_BLOCKS + 2 * buffer;
        (self.ram[var::JOBS + buffer] & !1, Block { track: self.ram[at], sector: self.ram[at + 1] })
    }

    /// Starts the motor and moves the head, and returns the time at which both are ready.
    fn seek(&mut self, track: u8) -> u64 {
        let spin_up = if self.mechanism.motor_on() { 0 } else { MOTOR_START };
        let from = self.mechanism.half_track();
        self.set_motor(true);
        self.place_head(track);
        self.ram[var::TRACK] = track;
        let steps = u64::from(from.abs_diff(self.mechanism.half_track()));
        let ready = self.clock.max(self.mechanism.disk_seated()) + spin_up + steps * HALF_STEP;
        self.controller.motor_stops = Some(ready + MOTOR_RUN_ON);
        ready
    }

    /// Seeks, and returns the time at which a block will have passed the head and been decoded.
    fn reach(&mut self, block: Block) -> u64 {
        if !self.has_mechanism() {
            return self.clock;
        }
        let ready = self.seek(block.track);
        ready + self.mechanism.time_to_read(ready, block) + CODING
    }

    fn check_id(&self, block: Block) -> Result<(), Status> {
        match self.deck.id() {
            _ if !self.has_mechanism() => Ok(()),
            None => Err(Status::ReadError(NO_SYNC, block)),
            Some(id) if self.ram[var::MASTER_ID..].starts_with(&id) => Ok(()),
            Some(_) => Err(Status::ReadError(WRONG_ID, block)),
        }
    }
}

fn result_code(status: Status) -> u8 {
    match status {
        Status::IllegalBlock(_) => NO_HEADER - ERROR_BASE,
        Status::NotReady => NO_SYNC - ERROR_BASE,
        _ => status.number().saturating_sub(ERROR_BASE).min(NO_DRIVE),
    }
}
