//! A star and the page's chart, against an earlier release. Each release serves its own archive of
//! the chats on this computer, and is asked what the page would ask.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::peers::FIRST_HITS;
use crate::report::{Report, geometric_mean, heading, milliseconds, row, times};
use crate::timing::{Run, evict, race_calls};
use crate::work::{Work, kept};
use crate::workload::{Kind, Question};

/// The words that end in "house", which no order of a dictionary brings together.
pub const STAR: &str = "*خانا";

struct Server {
    process: Child,
    address: String,
}

impl Server {
    fn start(boghum: &Path, archive: &Path) -> Result<Server> {
        evict(archive)?;
        let mut command = Command::new(boghum);
        command.arg("serve").arg(archive).args(["--port", "0"]);
        let process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let (mut server, mut line) = (Server { process, address: String::new() }, String::new());
        BufReader::new(server.process.stdout.as_mut().context("no pipe")?).read_line(&mut line)?;
        let address = line.trim().strip_prefix("http://").context("the server did not start")?;
        server.address = address.trim_end_matches('/').into();
        Ok(server)
    }

    /// The body of the answer. `route` ends where the query goes.
    fn get(&self, route: &str, query: &str) -> Result<String> {
        let query: String = query.bytes().map(|byte| format!("%{byte:02X}")).collect();
        let (mut stream, mut answer) = (TcpStream::connect(&self.address)?, String::new());
        let request = format!("GET {route}{query} HTTP/1.0\r\nHost: {}\r\n\r\n", self.address);
        stream.write_all(request.as_bytes())?;
        stream.read_to_string(&mut answer)?;
        let (head, body) = answer.split_once("\r\n\r\n").context("the answer has no body")?;
        ensure!(head.split(' ').nth(1) == Some("200"), "{route} was refused: {body}");
        Ok(body.into())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

struct Case<'a> {
    title: String,
    route: &'a str,
    queries: Vec<String>,
    /// The key of the answer on which the releases must agree. What a bare word finds may change.
    same: Option<&'a str>,
}

pub fn run(work: &Work, earlier: &Path, report: &mut Report) -> Result<()> {
    let earlier_archive = kept(work.path("earlier-archive"), |path| {
        Run::new(earlier).arg("index").args([path, &work.chats]).once().map(drop)
    })?;
    let questions = work.questions()?;
    let common = questions.iter().filter(|asked| asked.kind == Kind::Common);
    let quoted: Vec<String> = common.map(Question::text).collect();
    let bare = quoted.iter().map(|word| word.replace('"', "")).collect();
    let (search, chart) = (&format!("/api/search?limit={FIRST_HITS}&q="), "/api/dates?q=");
    let cases = [
        Case { title: STAR.into(), route: search, queries: vec![STAR.into()], same: Some("count") },
        Case {
            title: "The chart of a common word".into(),
            route: chart,
            queries: quoted,
            same: Some("dates"),
        },
        Case {
            title: "The chart of a common bare word".into(),
            route: chart,
            queries: bare,
            same: None,
        },
    ];
    let own = Server::start(work.boghum()?, &work.archive()?)?;
    let earlier = Server::start(earlier, &earlier_archive)?;
    heading("Through the page's server", &["Request", "boghum ms", "Earlier ms", "boghum is"]);
    for Case { title, route, queries, same } in cases {
        let [own, earlier] = race_calls(
            [&|at| own.get(route, &queries[at]), &|at| earlier.get(route, &queries[at])],
            queries.len(),
            if queries.len() == 1 { work.options.runs } else { work.options.runs.min(3) },
        )?;
        for (query, (own, earlier)) in queries.iter().zip(own.answers.iter().zip(&earlier.answers))
        {
            let (own, earlier): (Value, Value) =
                (serde_json::from_str(own)?, serde_json::from_str(earlier)?);
            let agree = same.is_none_or(|key| !own[key].is_null() && own[key] == earlier[key]);
            report.check(agree, || {
                format!("{route}{query}: now {} hits, earlier {}", own["count"], earlier["count"])
            });
        }
        let (own, earlier) = (geometric_mean(own.seconds), geometric_mean(earlier.seconds));
        row([title.clone(), milliseconds(own), milliseconds(earlier), times(earlier / own)]);
        report.at_least(format!("{title} against the earlier release"), earlier / own, 10.0);
    }
    Ok(())
}
