//! The output of `p4 -G`: Python-marshal dictionaries of strings and integers, read as the bytes arrive.

/// No record comes near this; a larger length means that the output is not marshal.
const LONGEST_VALUE: usize = 256 << 20;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Record(Vec<(Vec<u8>, Vec<u8>)>);

impl Record {
    /// An integer is given as its decimal digits.
    pub fn bytes(&self, key: &str) -> Option<&[u8]> {
        self.0.iter().find(|(known, _)| known == key.as_bytes()).map(|(_, value)| value.as_slice())
    }

    pub fn text(&self, key: &str) -> Option<String> {
        self.bytes(key).map(|bytes| String::from_utf8_lossy(bytes).into_owned())
    }

    pub fn number(&self, key: &str) -> Option<u64> {
        self.text(key)?.parse().ok()
    }

    pub fn is(&self, code: &str) -> bool {
        self.bytes("code") == Some(code.as_bytes())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the output is not what `p4 -G` prints")]
pub struct NotMarshal;

enum Stop {
    Incomplete,
    Invalid,
}

#[derive(Default)]
pub struct Decoder {
    pending: Vec<u8>,
}

impl Decoder {
    /// The records that `bytes` complete.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<Vec<Record>, NotMarshal> {
        self.pending.extend_from_slice(bytes);
        let (mut records, mut rest) = (Vec::new(), self.pending.as_slice());
        loop {
            let mut input = rest;
            match record(&mut input) {
                Ok(record) => records.push(record),
                Err(Stop::Incomplete) => break,
                Err(Stop::Invalid) => return Err(NotMarshal),
            }
            rest = input;
        }
        self.pending.drain(..self.pending.len() - rest.len());
        Ok(records)
    }

    pub fn is_mid_record(&self) -> bool {
        !self.pending.is_empty()
    }
}

fn record(input: &mut &[u8]) -> Result<Record, Stop> {
    if take(input, 1)? != b"{" {
        return Err(Stop::Invalid);
    }
    let mut fields = Vec::new();
    while input.first() != Some(&b'0') {
        fields.push((value(input)?, value(input)?));
    }
    take(input, 1)?;
    Ok(Record(fields))
}

fn value(input: &mut &[u8]) -> Result<Vec<u8>, Stop> {
    let kind = take(input, 1)?[0];
    let mut word = || take(input, 4).map(|bytes| [bytes[0], bytes[1], bytes[2], bytes[3]]);
    match kind {
        b'i' => Ok(i32::from_le_bytes(word()?).to_string().into_bytes()),
        b's' => match u32::from_le_bytes(word()?) as usize {
            length @ ..=LONGEST_VALUE => take(input, length).map(<[u8]>::to_vec),
            _ => Err(Stop::Invalid),
        },
        _ => Err(Stop::Invalid),
    }
}

fn take<'a>(input: &mut &'a [u8], count: usize) -> Result<&'a [u8], Stop> {
    input.split_off(..count).ok_or(Stop::Incomplete)
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    use super::*;

    fn encode(record: &Record) -> Vec<u8> {
        let string = |bytes: &Vec<u8>| [&b"s"[..], &(bytes.len() as u32).to_le_bytes(), bytes].concat();
        let fields: Vec<u8> = record.0.iter().flat_map(|(key, value)| [string(key), string(value)].concat()).collect();
        [b"{", &fields[..], b"0"].concat()
    }

    #[test]
    fn integers_read_as_digits_and_prose_is_refused() {
        let records = Decoder::default().feed(b"{s\x01\0\0\0ni\x11\0\0\x000").unwrap();
        assert_eq!(records[0].number("n"), Some(17));
        assert_eq!(Decoder::default().feed(b"Usage: p4"), Err(NotMarshal));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 64, ..Default::default() })]

        #[test]
        fn records_come_back_however_the_bytes_are_cut(records in vec(vec(any::<(Vec<u8>, Vec<u8>)>(), 0..4), 0..4), cut in 1..50usize) {
            let records: Vec<_> = records.into_iter().map(Record).collect();
            let (bytes, mut decoder) = (records.iter().flat_map(encode).collect::<Vec<_>>(), Decoder::default());
            let decoded: Vec<_> = bytes.chunks(cut).flat_map(|chunk| decoder.feed(chunk).unwrap()).collect();
            prop_assert_eq!(decoded, records);
            prop_assert!(!decoder.is_mid_record());
        }
    }
}
