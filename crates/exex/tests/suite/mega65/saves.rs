//! Saves, which the game writes to a 1581's disk with no DOS.

use emulator::Player;
use emulator::mega65::{Floppy, Mega65};
use media::{Disk, FileType, Format};
use runtime::c64::C64;
use runtime::c64::saves::Slot;
use runtime::mega65::MEGA65;

use super::{assemble, boot, disk};
use crate::twins::{Engine, labelling};
use crate::x16::saves::{answer, counter};

fn start(dynamic_memory: usize) -> Player<Mega65> {
    boot(disk(&Engine::ALL.build_for(&MEGA65, &counter(dynamic_memory))))
}

pub fn floppy(player: &mut Player<Mega65>) -> &mut Floppy {
    player.machine_mut().drives_mut()[0].as_mut().unwrap()
}

/// The names of the saves, on a disk whose map and sizes must be those that its files imply.
pub fn saves(disk: &Disk) -> Vec<String> {
    let mut validated = disk.clone();
    validated.validate().unwrap();
    assert!(validated.bytes() == disk.bytes(), "the map is wrong");
    let entries = disk.directory().unwrap();
    for entry in &entries {
        assert_eq!(disk.chain(entry.first_block).unwrap().len(), usize::from(entry.blocks));
    }
    entries.iter().map(|entry| entry.name.to_string()).filter(|name| name.starts_with('!')).collect()
}

#[test]
fn all_of_a_large_memory_is_saved_restored_and_restarted() {
    let mut player = start(0xffe0);
    assert!(answer(&mut player, &["x", "s", "a", "first"]).ends_with("1 9 2\n"));
    assert!(answer(&mut player, &["t", "b", "word"]).ends_with("1 10 3\n"));
    let taken_out = player.machine_mut().drives_mut()[0].take();
    assert!(answer(&mut player, &["b", "x"]).ends_with("1 8 1\n"));
    player.machine_mut().drives_mut()[0] = taken_out;
    assert!(answer(&mut player, &["f", "b"]).ends_with("2 9 3\n"));
    assert!(answer(&mut player, &["r", "a"]).ends_with("2 9 2\n"));
    assert!(answer(&mut player, &["s", "a", "second"]).ends_with("1 10 3\n"));
    assert_eq!(saves(&floppy(&mut player).disk), ["!a1second", "!b1word"]);
}

#[test]
fn every_slot_can_be_filled_on_a_disk_in_drive_9() {
    let mut player = start(0x1000);
    player.machine_mut().drives_mut()[1] = Some(Floppy::new(Disk::new(Format::D81, "saves", "01")));
    assert!(answer(&mut player, &["s", "9", ""]).contains("Saves in drive 9: none"));
    for slot in Slot::all() {
        answer(&mut player, &["s", &slot.to_string(), "a long name 1"]);
    }
    let names: Vec<_> = Slot::all().map(|slot| format!("!{slot}1a long name 1")).collect();
    assert_eq!(saves(&player.machine_mut().drives_mut()[1].as_ref().unwrap().disk), names);
    let text = answer(&mut player, &["r", "p"]);
    assert!(text.contains(" p  a long name 1\n") && text.ends_with("2 24 17\n"), "{text}");
}

#[test]
fn a_save_that_fails_says_why_and_keeps_the_old_one() {
    let mut player = start(0x1000);
    answer(&mut player, &["s", "a", "kept"]);
    floppy(&mut player).is_protected = true;
    assert!(answer(&mut player, &["s", "a", "lost"]).contains("write-protected"));
    floppy(&mut player).is_protected = false;
    let disk = &mut floppy(&mut player).disk;
    disk.add_file("filler", FileType::Seq, &vec![0; disk.blocks_free() * 254]).unwrap();
    assert!(answer(&mut player, &["a", "lost"]).contains("full"));
    floppy(&mut player).disk.set_locked("!a1kept", true).unwrap();
    assert!(answer(&mut player, &["a", "lost"]).contains("locked"));
    assert!(answer(&mut player, &["9"]).contains("Drive 9 has no disk"));
    assert!(answer(&mut player, &["10"]).contains("not a slot or a drive"));
    assert!(answer(&mut player, &["8", ""]).ends_with("0 9 2\n"));
    assert!(answer(&mut player, &["r", "a"]).ends_with("2 8 1\n"));
}

#[test]
fn a_c64_game_disk_takes_saves_unless_it_has_been_validated() {
    let labelling = labelling();
    let medium = C64.media.iter().find(|medium| medium.name == "1581");
    let options = compiler::Options { medium, ..compiler::Options::new(&C64, &labelling) };
    let mut game = disk(&compiler::fit(&counter(0x1000), &options).unwrap());
    let mut player = start(0x1000);
    answer(&mut player, &[]);
    floppy(&mut player).disk = game.clone();
    assert!(answer(&mut player, &["s", "a", "fine"]).ends_with("1 8 1\n"));

    game.validate().unwrap();
    floppy(&mut player).disk = game.clone();
    assert!(answer(&mut player, &["s", "a", "lost"]).contains("has been validated"));
    assert!(floppy(&mut player).disk.bytes() == game.bytes());
}

#[test]
fn a_save_that_is_cut_short_at_any_write_leaves_the_old_one_or_the_new() {
    let mut first = start(0x1000);
    answer(&mut first, &["s", "a", "old"]);
    for writes in 0.. {
        let mut player = first.clone();
        floppy(&mut player).writes_left = writes;
        let has_failed = answer(&mut player, &["s", "a", "new"]).contains("cannot write");
        let text = answer(&mut boot(floppy(&mut player).disk.clone()), &["r", "a"]);
        let state = if text.contains(" a  new") { "2 9 2\n" } else { "2 8 1\n" };
        assert!(text.ends_with(state), "after {writes} writes: {text}");
        if !has_failed {
            return assert!(writes > 3 && text.contains(" a  new"));
        }
    }
}

#[test]
fn a_disk_may_be_changed_between_the_list_and_the_save() {
    let mut player = start(0x1000);
    answer(&mut player, &["s", "a", "first", "s", "a"]);
    floppy(&mut player).disk = Disk::from_bytes(vec![0; floppy(&mut player).disk.bytes().len()]).unwrap();
    assert!(answer(&mut player, &["lost"]).contains("not formatted"));
    answer(&mut player, &["a"]);
    floppy(&mut player).disk = Disk::new(Format::D81, "other", "01");
    assert!(answer(&mut player, &["second"]).ends_with("1 9 2\n"));
    assert_eq!(saves(&floppy(&mut player).disk), ["!a1second"]);
}

/// The files end just before, at and just after the end of a block.
#[test]
fn a_file_keeps_its_last_byte() {
    let source = ".dynamic; line: .bytes 9 11*0; table: .bytes 250*7\n.high
        .routine main size; store &size 245; again: save table size -> g0; inc_chk &size 247 ?~again
        read line 0 -> g0; quit";
    let mut player = boot(disk(&Engine::Interpreted.build_for(&MEGA65, &assemble(5, source))));
    answer(&mut player, &["a", "t", "b", "t", "c", "t"]);
    for (name, size) in [("!a1t", 245), ("!b1t", 246), ("!c1t", 247)] {
        assert_eq!(floppy(&mut player).disk.read_file(name).unwrap()[8..][..size], vec![7; size]);
    }
    assert_eq!(saves(&floppy(&mut player).disk).len(), 3);
}

#[test]
fn saves_move_to_and_from_a_c64() {
    let (story, mut mega65) = (counter(0x1000), start(0x1000));
    answer(&mut mega65, &["x", "s", "a", "m"]);
    let mut of_c64 = disk(&Engine::Interpreted.build_for(&runtime::c64::C64, &story));
    of_c64.add_file("!a1m", FileType::Seq, &floppy(&mut mega65).disk.read_file("!a1m").unwrap()).unwrap();

    let mut c64 = Player::boot(of_c64, emulator::Options::default()).unwrap();
    assert!(answer(&mut c64, &["r", "a"]).ends_with("2 9 2\n"));
    answer(&mut c64, &["s", "b", "c"]);
    let save = c64.machine().drive().disk().unwrap().read_file("!b1c").unwrap();
    // The first is what a C64 leaves if it is switched off while it replaces the second.
    floppy(&mut mega65).disk.add_file("!b1unfinished", FileType::Seq, b"FORM").unwrap();
    floppy(&mut mega65).disk.add_file("!b3c", FileType::Seq, &save).unwrap();
    assert!(answer(&mut mega65, &["r", "b"]).ends_with("2 10 3\n"));
}
