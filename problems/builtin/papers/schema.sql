CREATE TABLE conference_paper (
  pubkey          varchar(20) PRIMARY KEY,
  title           varchar(60) NOT NULL,
  conference_name varchar(40) NOT NULL,
  year            int NOT NULL,
  area            varchar(10) NOT NULL
    CHECK (area IN ('ML-AI', 'Theory', 'Database', 'Systems', 'UNKNOWN'))
);

CREATE TABLE journal_paper (
  pubkey       varchar(20) PRIMARY KEY,
  title        varchar(60) NOT NULL,
  journal_name varchar(40) NOT NULL,
  year         int NOT NULL
);

-- A pubkey here is that of a paper of either kind.
CREATE TABLE authorship (
  pubkey varchar(20),
  author varchar(30),
  PRIMARY KEY (pubkey, author)
);
