CREATE TABLE drinker (
  name    varchar(30) PRIMARY KEY,
  address varchar(40) NOT NULL
);

CREATE TABLE bar (
  name    varchar(30) PRIMARY KEY,
  address varchar(40) NOT NULL
);

CREATE TABLE likes (
  drinker varchar(30) REFERENCES drinker,
  beer    varchar(30),
  PRIMARY KEY (drinker, beer)
);

CREATE TABLE frequents (
  drinker      varchar(30) REFERENCES drinker,
  bar          varchar(30) REFERENCES bar,
  times_a_week int NOT NULL,
  PRIMARY KEY (drinker, bar)
);

CREATE TABLE serves (
  bar   varchar(30) REFERENCES bar,
  beer  varchar(30),
  price numeric(5,2) NOT NULL,
  PRIMARY KEY (bar, beer)
);
