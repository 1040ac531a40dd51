CREATE TABLE team (id int PRIMARY KEY, name varchar(20) NOT NULL UNIQUE, code char(4), score real, share double precision);
CREATE TABLE member (
  id int PRIMARY KEY, name varchar(30) NOT NULL, team int REFERENCES team, boss int REFERENCES member,
  pay numeric(9, 2) NOT NULL CHECK (pay > 0), bonus int, joined date NOT NULL, mail text
);
CREATE TABLE visit (
  id int PRIMARY KEY, member int NOT NULL REFERENCES member, came timestamp NOT NULL, minutes int NOT NULL CHECK (minutes >= 0)
);
CREATE TABLE link (src int NOT NULL, dst int NOT NULL, PRIMARY KEY (src, dst));
