use exex_media::{D64, Error, FileType, Name, petscii};

use crate::{block, data};

fn blank() -> D64 {
    D64::format("Test Disk", "ab")
}

#[test]
fn a_new_disk_has_the_header_that_the_dos_writes() {
    let disk = blank();
    let header = disk.read_block(block(18, 0)).unwrap();
    assert_eq!(header[..8], [18, 1, b'A', 0, 21, 0xff, 0xff, 0x1f]);
    assert_eq!(header[72..76], [17, 0xfc, 0xff, 0x07]);
    assert_eq!(&header[0x90..0xab], b"TEST DISK\xa0\xa0\xa0\xa0\xa0\xa0\xa0\xa0\xa0AB\xa02A\xa0\xa0\xa0\xa0");
    assert_eq!((disk.title().to_string(), disk.id().to_string()), ("test disk".into(), "ab".into()));
    assert_eq!((disk.bytes().len(), disk.blocks_free(), disk.directory()), (174_848, 664, Ok(vec![])));
    assert_eq!([0, 1, 17, 18, 25, 35, 36].map(|track| disk.sectors_in(track)), [0, 21, 21, 19, 18, 17, 0]);
}

#[test]
fn files_of_every_length_read_back() {
    for length in [0, 1, 253, 254, 255, 508, 20_000, 664 * 254] {
        let mut disk = blank();
        disk.add_file("file", FileType::Prg, &data(length)).unwrap();
        let disk = D64::from_bytes(disk.bytes()).unwrap();
        assert_eq!(disk.read_file("*"), Ok(data(length)));
        assert_eq!(usize::from(disk.directory().unwrap()[0].blocks), 664 - disk.blocks_free());
    }
}

#[test]
fn a_file_starts_beside_the_directory_with_the_dos_interleave() {
    let mut disk = blank();
    disk.add_file("file", FileType::Prg, &data(6 * 254)).unwrap();
    let chain = disk.chain(disk.find_file("file").unwrap().first_block).unwrap();
    assert_eq!(chain, [0, 10, 20, 8, 18, 6].map(|sector| block(17, sector)));
}

#[test]
fn files_leave_allocated_blocks_alone() {
    let mut disk = blank();
    let pages: Vec<_> = disk.blocks().filter(|block| block.track != D64::DIRECTORY_TRACK).take(600).collect();
    for &page in &pages {
        disk.allocate(page).unwrap();
        disk.write_block(page, &[0xee; 256]).unwrap();
    }
    let before = disk.clone();
    let error = disk.add_file("boot", FileType::Prg, &data(64 * 254 + 1)).unwrap_err();
    assert_eq!(error.to_string(), "the disk is full: \"boot\" needs 65 blocks and 64 are free");
    assert_eq!(disk, before);

    disk.add_file("boot", FileType::Prg, &data(64 * 254)).unwrap();
    assert!(pages.iter().all(|&page| disk.read_block(page) == Ok(&[0xee; 256])));
    assert_eq!(disk.allocate(pages[0]), Err(Error::BlockInUse(pages[0])));
    assert_eq!(disk.allocate(block(1, 21)), Err(Error::NoSuchBlock(block(1, 21))));
}

#[test]
fn the_directory_holds_144_files() {
    let mut disk = blank();
    for number in 0..144 {
        disk.add_file(&format!("file {number}"), FileType::Seq, &[number]).unwrap();
    }
    assert_eq!(disk.add_file("more", FileType::Seq, &[]), Err(Error::DirectoryFull { files: 144 }));
    assert_eq!(disk.read_file("FILE 14?"), Ok(vec![140]));
    assert_eq!(disk.read_file("file"), Err(Error::FileNotFound("file".into())));
}

#[test]
fn names_that_the_dos_could_not_open_are_refused() {
    let mut disk = blank();
    disk.add_file("taken", FileType::Prg, &[]).unwrap();
    assert_eq!(disk.add_file("TAKEN", FileType::Prg, &[]), Err(Error::FileExists("taken".into())));
    for name in ["", "seventeen letters", "a*", "a,b", "café", "a\n"] {
        assert!(matches!(disk.add_file(name, FileType::Prg, &[]), Err(Error::BadName(_))), "{name:?}");
    }
    assert_eq!(Name::from_ascii("Café, a very long title").to_string(), "caf?, a very lon");
}

#[test]
fn petscii_swaps_the_cases() {
    assert_eq!(
        ['a', 'Z', '1', '\n', '~'].map(petscii::from_char),
        [Some(0x41), Some(0xda), Some(0x31), Some(13), None]
    );
    assert_eq!([0x41, 0xda, 0x31, 0x93].map(petscii::to_char), [Some('a'), Some('Z'), Some('1'), None]);
}

#[test]
fn images_may_have_40_tracks_and_error_bytes() {
    for (size, tracks) in [(174_848, 35), (175_531, 35), (196_608, 40), (197_376, 40)] {
        let mut bytes = blank().bytes().to_vec();
        bytes.resize(size, 5);
        let disk = D64::from_bytes(bytes).unwrap();
        assert_eq!((disk.tracks(), disk.blocks_free()), (tracks, 664));
        assert_eq!(disk.read_error(block(1, 0)), (size % 257 == 0).then_some(23));
    }
    assert_eq!(D64::from_bytes([0; 1000]), Err(Error::NotAnImage { bytes: 1000 }));
}

#[test]
fn damaged_chains_are_errors() {
    let relinked = |link: [u8; 2]| {
        let mut disk = blank();
        disk.add_file("file", FileType::Prg, &data(300)).unwrap();
        disk.write_block(block(17, 10), &std::array::from_fn(|at| link[at % 2])).unwrap();
        disk.read_file("file")
    };
    assert_eq!(relinked([17, 0]), Err(Error::EndlessChain(block(17, 0))));
    assert_eq!(relinked([99, 0]), Err(Error::NoSuchBlock(block(99, 0))));
    assert_eq!(relinked([0, 0]), Ok(data(254)));
}
