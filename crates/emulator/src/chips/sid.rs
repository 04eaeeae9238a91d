//! The SID sound chip (6581), as far as a program can read it.
//!
//! Not emulated: sound, envelopes, and waveforms other than the third voice's noise.

const VOICE_3_CONTROL: u8 = 0x12;
const PADDLE_X: u8 = 0x19;
const PADDLE_Y: u8 = 0x1a;
const OSCILLATOR_3: u8 = 0x1b;
const REGISTER_MASK: u8 = 0x1f;

const NOISE: u8 = 0x80;

#[derive(Clone)]
pub struct Sid {
    noise: fastrand::Rng,
    noise_selected: bool,
}

impl Sid {
    pub fn new(seed: u64) -> Self {
        Self { noise: fastrand::Rng::with_seed(seed), noise_selected: false }
    }

    pub fn read(&mut self, register: u8) -> u8 {
        match register & REGISTER_MASK {
            PADDLE_X | PADDLE_Y => 0xff,
            OSCILLATOR_3 if self.noise_selected => self.noise.u8(..),
            _ => 0,
        }
    }

    pub fn write(&mut self, register: u8, value: u8) {
        if register & REGISTER_MASK == VOICE_3_CONTROL {
            self.noise_selected = value & NOISE != 0;
        }
    }
}
