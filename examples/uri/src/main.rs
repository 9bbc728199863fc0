//! Splits each URI among the arguments into its parts.

use earley_runtime::Error;
use std::io::{self, Write};
use std::process::ExitCode;

earley_runtime::include_parser!("uri");

/// The parts that the URI has, each with its name.
fn split(text: &str) -> Result<Vec<(&'static str, String)>, Error> {
    let tree = Uri::parse(text)?;
    let uri = tree.root();
    let authority = uri.authority();
    let path = uri.path_below().map(|path| path.text()).or(uri.path_alone().map(|path| path.text()));
    let parts = [
        ("scheme", Some(uri.scheme().text())),
        ("user", authority.and_then(|authority| authority.user()).map(|user| user.text())),
        (
            authority.map_or("host", |authority| kind_of(authority.host())),
            authority.map(|it| it.host().text()),
        ),
        ("port", authority.and_then(|authority| authority.port()).map(|port| port.text())),
        ("path", path),
        ("query", uri.query().map(|query| query.text())),
        ("fragment", uri.fragment().map(|fragment| fragment.text())),
    ];
    Ok(parts.into_iter().filter_map(|(name, text)| Some((name, text?.to_owned()))).collect())
}

fn kind_of(host: uri::Host<'_>) -> &'static str {
    match (host.ipv4(), host.ipv6()) {
        (Some(_), _) => "IPv4 host",
        (_, Some(_)) => "IPv6 host",
        _ => "host",
    }
}

fn main() -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    for argument in std::env::args_os().skip(1) {
        let text = argument.to_string_lossy();
        match split(&text) {
            Ok(parts) => {
                let lines: String = parts.iter().map(|(name, part)| format!("  {name:10}{part}\n")).collect();
                if write!(io::stdout(), "{text}\n{lines}").is_err() {
                    return ExitCode::FAILURE;
                }
            }
            Err(error) => {
                eprintln!("{text}: {error}");
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(text: &str) -> String {
        split(text).unwrap().iter().map(|(name, part)| format!("{name}={part}")).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn the_test_file_passes() {
        earley_test::check(Uri::parser(), "src/uri.abnf");
    }

    #[test]
    fn each_part_is_found() {
        assert_eq!(
            parts("https://me:pw@example.org:8080/a/b%20c?x=1&y=/?#top"),
            "scheme=https user=me:pw host=example.org port=8080 path=/a/b%20c query=x=1&y=/? fragment=top"
        );
        assert_eq!(parts("mailto:me@example.org"), "scheme=mailto path=me@example.org");
        assert_eq!(parts("file:///etc?"), "scheme=file host= path=/etc query=");
    }

    #[test]
    fn an_address_is_told_from_a_name() {
        assert_eq!(parts("a://192.0.2.255"), "scheme=a IPv4 host=192.0.2.255 path=");
        assert_eq!(parts("a://192.0.2.256"), "scheme=a host=192.0.2.256 path=");
        assert_eq!(parts("a://[2001:db8::7]/"), "scheme=a IPv6 host=[2001:db8::7] path=/");
    }

    #[test]
    fn ipv6_addresses_are_those_of_the_standard_library() {
        let groups = |count| vec!["1f"; count].join(":");
        for (before, after) in (0..=8).flat_map(|before| (0..=8).map(move |after| (before, after))) {
            for (gap, end) in
                [("::", ""), ("::", "1.2.3.4"), ("::", ":1.2.3.4"), (":", ""), (":", ":1.2.3.4")]
            {
                let address = format!("{}{gap}{}{end}", groups(before), groups(after));
                let is_valid = address.parse::<std::net::Ipv6Addr>().is_ok();
                assert_eq!(split(&format!("a://[{address}]")).is_ok(), is_valid, "{address}");
            }
        }
    }
}
