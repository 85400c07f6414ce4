-- A ledger as format 1 writes it. Every later release must open it; never regenerate it.
BEGIN TRANSACTION;
CREATE TABLE head (records INTEGER NOT NULL, seal TEXT NOT NULL);
INSERT INTO "head" VALUES(1,'a3d6dea0b6987010f0af6cdd35033097aa2d16d592bdb4a2430e1d40abe1a11a');
CREATE TABLE records (
        number INTEGER PRIMARY KEY, recorded_at TEXT NOT NULL, rulebook TEXT NOT NULL, settings TEXT NOT NULL,
        event TEXT NOT NULL, series TEXT NOT NULL, decision TEXT NOT NULL, seal TEXT NOT NULL);
INSERT INTO "records" VALUES(1,'2026-12-20T02:02:40+00:00','84be4ed3e366553f50c2200b68b8e79f0af6fc83a300fc310280c79b84c0f1c4','{"version": null, "include_proposed": false}','{"rulebook": "fee", "date": "2020-06-15", "days": 3}','{}','{"id": null, "rulebook": "fee", "decision": "charge", "date": "2020-06-15", "version": "1", "digest": "9af847cceb73446c152820ecede317f4feceea68d5b72d665f1e480e4a4a52f7", "status": "decided", "outputs": {"fee": "75.00 CAD"}, "alternatives": [], "missing": [], "clauses": ["1"], "notes": [{"kind": "caveat", "name": "last_version", "clause": null, "text": "Version 1 is the last in force that this rulebook holds. Any later amendment is not encoded."}]}','a3d6dea0b6987010f0af6cdd35033097aa2d16d592bdb4a2430e1d40abe1a11a');
CREATE TABLE rulebooks (digest TEXT PRIMARY KEY, source TEXT NOT NULL);
INSERT INTO "rulebooks" VALUES('84be4ed3e366553f50c2200b68b8e79f0af6fc83a300fc310280c79b84c0f1c4','{"name": "fee", "versions": [[["1.rules", "format 1\nrulebook fee\nversion 1\nin force from 2020-01-01\ncurrency CAD\nfact days: whole number\nterm fee: money\ndecision charge\n  gives fee\nclause 1\n  fee is 25 CAD * days\n"]]]}');
COMMIT;
PRAGMA application_id = 1229866578;
PRAGMA user_version = 1;
