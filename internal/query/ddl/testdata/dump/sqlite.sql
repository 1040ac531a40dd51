CREATE TABLE [Artist] ([ArtistId] INTEGER PRIMARY KEY AUTOINCREMENT, `Name` NVARCHAR(20) NOT NULL ON CONFLICT FAIL UNIQUE);
CREATE TABLE "Album Track" (
  Id UNSIGNED BIG INT, Artist INTEGER REFERENCES artist (artistid), Title TEXT DEFAULT "Untitled", -- a comment
  Price REAL CHECK ([Price] >= 0), Sold BOOLEAN, Made DATETIME, Twice REAL AS (Price * 2),
  CONSTRAINT [PK] PRIMARY KEY (Id, Artist)
) WITHOUT ROWID;
CREATE INDEX by_title ON "Album Track" (Title);
CREATE VIEW Names AS SELECT [Name] FROM Artist;
INSERT INTO Artist (Name) VALUES ('O''Neil [live]'), ('a' || char(13) || char(10) || 'b\n');
INSERT INTO "Album Track" (Id, Artist, Price, Sold, Made) VALUES (5000000000, 2, 2.2, 1, '2020-03-04 05:06:07');
CREATE TRIGGER keep BEFORE DELETE ON Artist BEGIN SELECT CASE WHEN 1 THEN 2 END; INSERT INTO Artist (Name) VALUES ('x'); END;
ANALYZE;
