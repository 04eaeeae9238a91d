//! What holds on every format.

use exex_media::{Disk, Entry, Error, FileType, Format};

use crate::{block, data};

/// Each format with its image size, its free blocks, and the files that its directory holds.
const FORMATS: [(Format, usize, usize, usize); 3] =
    [(Format::D64, 174_848, 664, 144), (Format::D71, 349_696, 1328, 144), (Format::D81, 819_200, 3160, 296)];

fn each_disk(check: impl Fn(Disk)) {
    FORMATS.into_iter().for_each(|(format, ..)| check(Disk::new(format, "test", "ab")));
}

fn names(disk: &Disk) -> Vec<String> {
    disk.directory().unwrap().iter().map(|entry| entry.name.to_string()).collect()
}

#[test]
fn a_file_can_fill_the_disk() {
    for (format, size, free, _) in FORMATS {
        let mut disk = Disk::new(format, "test", "ab");
        assert_eq!((disk.bytes().len(), disk.blocks_free()), (size, free));
        disk.add_file("all", FileType::Usr, &data(free * 254)).unwrap();
        let disk = Disk::from_bytes(disk.bytes()).unwrap();
        assert_eq!((disk.image_format(), disk.blocks_free()), (format, 0));
        assert_eq!((disk.title(), disk.id()), ("test".into(), "ab".into()));
        assert_eq!(disk.read_file("all"), Ok(data(free * 254)));
    }
}

#[test]
fn the_directory_fills_its_track() {
    for (format, _, _, files) in FORMATS {
        let mut disk = Disk::new(format, "test", "ab");
        let art = Entry::new("----".into(), FileType::Del, block(0, 0), 0);
        (0..files).for_each(|_| disk.add_entry(&art).unwrap());
        assert_eq!(disk.add_entry(&art), Err(Error::DirectoryFull { files }));
    }
}

#[test]
fn the_maps_are_where_the_dos_has_them() {
    let d71 = Disk::new(Format::D71, "test", "ab");
    let header = d71.read_block(block(18, 0)).unwrap();
    assert_eq!([header[3], header[0xdd], header[0xee], header[0xff]], [0x80, 21, 0, 17]);
    assert_eq!(d71.read_block(block(53, 0)).unwrap()[48..57], [0xff, 0xff, 0x1f, 0, 0, 0, 0xff, 0xff, 0x07]);

    let d81 = Disk::new(Format::D81, "test", "ab");
    assert_eq!(d81.read_block(block(40, 0)).unwrap()[..8], *b"\x28\x03D\0TEST");
    let map = d81.read_block(block(40, 1)).unwrap();
    assert_eq!(map[..8], *b"\x28\x02D\xbbAB\xc0\0");
    assert_eq!(map[0xfa..], [36, 0xf0, 0xff, 0xff, 0xff, 0xff]);
}

#[test]
fn scratching_frees_what_is_not_locked() {
    each_disk(|mut disk| {
        let free = disk.blocks_free();
        for name in ["save 1", "save 2", "save 3", "story"] {
            disk.add_file(name, FileType::Seq, &data(600)).unwrap();
        }
        disk.set_locked("save 2", true).unwrap();
        assert_eq!(disk.scratch("save*"), Ok(2));
        assert_eq!((names(&disk), disk.blocks_free()), (vec!["save 2".into(), "story".into()], free - 6));
    });
}

#[test]
fn renaming_needs_an_old_name_and_a_new_one() {
    each_disk(|mut disk| {
        disk.add_file("one", FileType::Seq, b"1").unwrap();
        disk.add_file("two", FileType::Seq, b"2").unwrap();
        assert_eq!(disk.rename("one", "two"), Err(Error::FileExists("two".into())));
        assert_eq!(disk.rename("six", "ten"), Err(Error::FileNotFound("six".into())));
        disk.rename("one", "ten").unwrap();
        assert_eq!(disk.read_file("ten"), Ok(b"1".to_vec()));
    });
}

#[test]
fn validating_keeps_only_what_closed_files_chain() {
    each_disk(|mut disk| {
        disk.add_file("kept", FileType::Prg, &data(9000)).unwrap();
        let bam = disk.bam();
        disk.allocate(block(1, 0)).unwrap();
        disk.add_file("splat", FileType::Seq, &data(600)).unwrap();
        disk.update_entry(&"splat".into(), |entry| entry.closed = false).unwrap();
        disk.validate().unwrap();
        assert_eq!((names(&disk), disk.bam()), (vec!["kept".into()], bam));
    });
}

#[test]
fn a_file_takes_the_chain_given_even_on_the_directory_track() {
    each_disk(|mut disk| {
        let chain = [block(2, 7), block(disk.directory_track(), 9), block(1, 0)];
        let blank = disk.clone();
        let twice = [chain[0], chain[1], chain[0]];
        assert_eq!(
            disk.add_file_at("a", FileType::Usr, &data(600), &twice),
            Err(Error::BlockInUse(chain[0]))
        );
        assert_eq!(
            disk.add_file_at("a", FileType::Usr, &data(6), &chain),
            Err(Error::WrongChain { name: "a".into(), needed: 1, given: 3 })
        );
        assert_eq!(disk, blank);

        disk.add_file_at("a", FileType::Usr, &data(600), &chain).unwrap();
        disk.validate().unwrap();
        assert_eq!((disk.chain(chain[0]), disk.read_file("a")), (Ok(chain.to_vec()), Ok(data(600))));
        assert!(chain.iter().all(|&block| !disk.is_free(block)));
    });
}
