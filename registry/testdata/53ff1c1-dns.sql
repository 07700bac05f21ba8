CREATE TABLE ensscan_keys (
    key bigint NOT NULL,
    name_digest bytea NOT NULL
);
CREATE TABLE ensscan_meta (
    schema_version integer NOT NULL,
    profile text NOT NULL,
    parent text NOT NULL,
    pairs text NOT NULL,
    fingerprint text NOT NULL,
    revision bigint DEFAULT 0 NOT NULL,
    cursor text DEFAULT ''::text NOT NULL
);
CREATE TABLE ensscan_names (
    digest bytea NOT NULL,
    name bytea NOT NULL,
    parent bytea NOT NULL,
    one_label boolean NOT NULL,
    protection smallint NOT NULL,
    owner bytea NOT NULL,
    date bigint NOT NULL,
    file bytea NOT NULL,
    file_row bigint NOT NULL,
    expiry bigint DEFAULT 0 NOT NULL,
    labelhash bytea DEFAULT '\x'::bytea NOT NULL,
    rank bigint DEFAULT 0 NOT NULL
);
INSERT INTO ensscan_keys VALUES (-2461619756180109824, '\x8a1e339115c5d69bd001c404d5bb0b31');
INSERT INTO ensscan_keys VALUES (1125543349184372089, '\xb5146a7bf143ccb116a6009ebc582a59');
INSERT INTO ensscan_keys VALUES (1165564793680310344, '\xe7548ea8968679b8c29144e17cb227cd');
INSERT INTO ensscan_keys VALUES (2328714856452228331, '\x94b91c7632c2798e83033db9c67834a7');
INSERT INTO ensscan_keys VALUES (7859900278007621971, '\x76631a96f0e11d8fec76ace2be3ed293');
INSERT INTO ensscan_keys VALUES (7859900278007621971, '\xf4c23c45b3dcb6496e123fc2e16879fc');
INSERT INTO ensscan_keys VALUES (9122143075072114570, '\xb65e581d239ed1945e46cfe2d796f3b1');
INSERT INTO ensscan_keys VALUES (-8800289982846558099, '\xcd2efc44e5ab1db605d1b03835f6aa92');
INSERT INTO ensscan_keys VALUES (-8669771635645724975, '\xcd2efc44e5ab1db605d1b03835f6aa92');
INSERT INTO ensscan_keys VALUES (-7920625948201217697, '\xc73e2ca3db4b04fe2d784031816ea2ad');
INSERT INTO ensscan_keys VALUES (-7565522591069685237, '\xcd2efc44e5ab1db605d1b03835f6aa92');
INSERT INTO ensscan_keys VALUES (-6185983611473560099, '\xc73e2ca3db4b04fe2d784031816ea2ad');
INSERT INTO ensscan_keys VALUES (-5826802947266475888, '\xcd2efc44e5ab1db605d1b03835f6aa92');
INSERT INTO ensscan_keys VALUES (-4044189079435097905, '\xc73e2ca3db4b04fe2d784031816ea2ad');
INSERT INTO ensscan_keys VALUES (-3145262021479336942, '\xc73e2ca3db4b04fe2d784031816ea2ad');
INSERT INTO ensscan_keys VALUES (-2014569388370380589, '\xc73e2ca3db4b04fe2d784031816ea2ad');
INSERT INTO ensscan_keys VALUES (-1924244927490810028, '\xcd2efc44e5ab1db605d1b03835f6aa92');
INSERT INTO ensscan_keys VALUES (-1752082138582379664, '\xcd2efc44e5ab1db605d1b03835f6aa92');
INSERT INTO ensscan_keys VALUES (622324408563110154, '\xcd2efc44e5ab1db605d1b03835f6aa92');
INSERT INTO ensscan_keys VALUES (3750181486747933181, '\xc73e2ca3db4b04fe2d784031816ea2ad');
INSERT INTO ensscan_keys VALUES (7562080587581150958, '\xcd2efc44e5ab1db605d1b03835f6aa92');
INSERT INTO ensscan_keys VALUES (8796126879812560031, '\xc73e2ca3db4b04fe2d784031816ea2ad');
INSERT INTO ensscan_meta VALUES (2, 'uts46', 'com', '[{"a":"5","b":"s","weight":0.7,"reason":""}]', '0ae7b16907a9838c9af72160', 1, '');
INSERT INTO ensscan_names VALUES ('\x76631a96f0e11d8fec76ace2be3ed293', '\x6d6561646f772e6e6574', '\x', false, 0, '\x307863', 9223372036854775807, '\x6e616d65732e6a736f6e6c', 3, 0, '\xd4946afe8cefb0e54260850f4ffbc7422327fd0236f0e2cbfcad1942ce1600be', 0);
INSERT INTO ensscan_names VALUES ('\x8a1e339115c5d69bd001c404d5bb0b31', '\x6c61707365642e6f7267', '\x', false, 0, '\x', 1262304000, '\x6e616d65732e6a736f6e6c', 5, 1325376000, '\xbb8020e8dc3eacc776dd722c14cd6b4040b263db31831dfaec0ef15fb58e780b', 0);
INSERT INTO ensscan_names VALUES ('\x94b91c7632c2798e83033db9c67834a7', '\x610062', '\x636f6d', true, 0, '\x', 9223372036854775807, '\x6e616d65732e6a736f6e6c', 7, 0, '\xfe287a854aeacab1d236b782370b69c9ef4d8ff0b8e59d6fc1926a96f79f17fa', 0);
INSERT INTO ensscan_names VALUES ('\xb5146a7bf143ccb116a6009ebc582a59', '\x7061792e73686f702e636f6d', '\x', false, 0, '\x', 9223372036854775807, '\x6e616d65732e6a736f6e6c', 6, 0, '\xadc756803e4eb4ccfb136b73d5f72e3dc0d452d30ae1f4bc82af394c73ce7115', 0);
INSERT INTO ensscan_names VALUES ('\xb65e581d239ed1945e46cfe2d796f3b1', '\x73686f702e636f6d', '\x', false, 0, '\x307861', 1614816000, '\x6e616d65732e6a736f6e6c', 1, 3823804800, '\x95b5b9fbb0d3def5b5033d13f74f6c14f8a5b404b26a9082bbaffd77a3a90ea6', 7);
INSERT INTO ensscan_names VALUES ('\xe7548ea8968679b8c29144e17cb227cd', '\x786e2d2d62636865722d6b76612e6465', '\x', false, 0, '\x', 9223372036854775807, '\x6e616d65732e6a736f6e6c', 4, 0, '\x1e8e3694163e474230b35f7fd5c1b2974728b712677b9ccd3f52f88dc8fae2cd', 0);
INSERT INTO ensscan_names VALUES ('\xf4c23c45b3dcb6496e123fc2e16879fc', '\x4d4541444f572e4e4554', '\x', false, 0, '\x307862', 1577836800, '\x6e616d65732e6a736f6e6c', 2, 0, '\xd53798532271d40bc03754622b61cb0ea52488a8c746426ea30edc4f37303d44', 0);
INSERT INTO ensscan_names VALUES ('\xc73e2ca3db4b04fe2d784031816ea2ad', '\x6272656c6d6f6e742e6f7267', '\x', false, 1, '\x', 9223372036854775807, '\x6272616e64732e747874', 2, 0, '\x2478575826edbef4cc687b135b1cee6809ebfc4ebb6fb175502c07f8c000d1bb', 0);
INSERT INTO ensscan_names VALUES ('\xcd2efc44e5ab1db605d1b03835f6aa92', '\x7a6f7276616e6578', '\x636f6d', true, 2, '\x', 9223372036854775807, '\x6272616e64732e747874', 1, 0, '\x6c611672504b3f2f66ad12218d5584203598d0994868f4228cdde9d0a5ae627a', 0);
ALTER TABLE ONLY ensscan_keys
    ADD CONSTRAINT ensscan_keys_pkey PRIMARY KEY (key, name_digest);
ALTER TABLE ONLY ensscan_names
    ADD CONSTRAINT ensscan_names_pkey PRIMARY KEY (digest);
CREATE INDEX ensscan_protected ON ensscan_names USING btree (digest) WHERE (protection > 0);
