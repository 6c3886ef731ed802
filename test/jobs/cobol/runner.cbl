      * One case for each PARM.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. CASES.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT IN-F ASSIGN TO UT-S-INF.
           SELECT IN-G ASSIGN TO ING.
           SELECT OUT-F ASSIGN TO OUTF.
           SELECT VAR-IN ASSIGN TO VIN FILE STATUS FS.
           SELECT VAR-OUT ASSIGN TO VOUT FILE STATUS FS.
           SELECT PRINT-F ASSIGN TO PRT.
           SELECT SLOTS ASSIGN TO SLOTS ORGANIZATION RELATIVE
               ACCESS DYNAMIC RELATIVE KEY SLOT.
           SELECT KEYED ASSIGN TO KEYED ORGANIZATION INDEXED
               RECORD KEY KEYED-KEY.
           SELECT WORK-F ASSIGN TO SORTWK.
           SELECT SUMS ASSIGN TO SORTWK.
       DATA DIVISION.
       FILE SECTION.
       FD  IN-F.
       01  IN-R PIC X(8).
       FD  IN-G.
       01  IN-S PIC X(8).
       FD  OUT-F.
       01  OUT-R PIC X(8).
       FD  VAR-IN RECORD VARYING 1 TO 8 DEPENDING ON LEN.
       01  VAR-R PIC X(8).
       FD  VAR-OUT RECORD VARYING 1 TO 8 DEPENDING ON LEN.
       01  VAR-S PIC X(8).
       FD  PRINT-F.
       01  PRINT-R PIC X(8).
       FD  SLOTS.
       01  SLOT-R PIC X(8).
       FD  KEYED.
       01  KEYED-R.
           05 KEYED-KEY PIC X.
           05 FILLER PIC X(7).
       SD  WORK-F RECORD VARYING 1 TO 8 DEPENDING ON LEN.
       01  WORK-R.
           05 WORK-KEY PIC X.
           05 FILLER PIC X(7).
       SD  SUMS.
       01  SUM-R.
           05 SUM-KEY.
              10 SUM-KIND PIC X.
              10 SUM-SIZE PIC 9(3) COMP-3.
       WORKING-STORAGE SECTION.
       01  FS PIC XX.
       01  LEN PIC 9(4).
       01  SLOT PIC 9(4).
       01  N PIC 9(8) VALUE 0.
       01  CARDS PIC X(82).
       01  NAME-OF PIC X(20).
       01  ABCODE PIC S9(9) COMP VALUE 999.
       01  TIMING PIC S9(9) COMP VALUE 0.
       01  PACKED-AREA VALUE SPACES.
           05 PACKED PIC S9(5) COMP-3.
       LINKAGE SECTION.
       01  PARM.
           05 PARM-LENGTH PIC S9(4) COMP.
           05 PARM-TEXT PIC X(100).
       PROCEDURE DIVISION USING PARM.
           IF PARM-TEXT(1:1) = '+'
               OPEN OUTPUT OUT-F
               WRITE OUT-R FROM 'ONE'
               WRITE OUT-R FROM 'TWO'
               DISPLAY 'WRITTEN'
           END-IF
           EVALUATE PARM-TEXT(1:PARM-LENGTH)
           WHEN 'Hello, [x]'
               DISPLAY PARM-TEXT(1:PARM-LENGTH) '!'
               MOVE 300 TO RETURN-CODE
           WHEN 'CLOCK'
               DISPLAY FUNCTION CURRENT-DATE
           WHEN 'ACCEPT'
               ACCEPT CARDS
               DISPLAY CARDS(1:3) CARDS(81:2)
               ACCEPT NAME-OF
               ACCEPT NAME-OF
               DISPLAY NAME-OF
           WHEN '+STOP'
               MOVE 4 TO RETURN-CODE
               STOP RUN
           WHEN '+ABEND'
               CALL 'CEE3ABD' USING ABCODE TIMING
           WHEN '+PACKED'
               COMPUTE N = PACKED + 1
           WHEN '+DIVIDE'
               DIVIDE N INTO ABCODE
           WHEN '+QUOTIENT'
               DIVIDE ABCODE BY N GIVING LEN REMAINDER SLOT
           WHEN '+COMPUTE'
               COMPUTE LEN = 1 + ABCODE / N
           WHEN '+SIZE'
               COMPUTE LEN = ABCODE / N
                   ON SIZE ERROR ADD 1 TO RETURN-CODE END-COMPUTE
               DIVIDE N INTO ABCODE
                   ON SIZE ERROR ADD 1 TO RETURN-CODE END-DIVIDE
               DIVIDE ABCODE BY N GIVING LEN REMAINDER SLOT
                   ON SIZE ERROR ADD 1 TO RETURN-CODE END-DIVIDE
           WHEN '+CRASH'
               CALL 'strlen' USING OMITTED
           WHEN '+EXIT'
               CALL '_exit' USING BY VALUE 0
           WHEN '+HANG'
               CALL 'getpid' RETURNING ABCODE
               MOVE ABCODE TO N
               DISPLAY N
               WRITE OUT-R FROM 'THREE'
               OPEN OUTPUT PRINT-F
               PERFORM UNTIL N = 0 CONTINUE END-PERFORM
           WHEN '+MISSING'
               CALL 'ABSENT'
           WHEN '+STATUS'
               OPEN INPUT IN-F
           WHEN '+SYSTEM'
               CALL 'SYSTEM' USING 'true'
           WHEN '+BY NAME'
               MOVE 'CBL_CHECK_FILE_EXIST' TO NAME-OF
               CALL NAME-OF USING 'x' CARDS
           WHEN 'MANY'
               OPEN OUTPUT OUT-F
               PERFORM VARYING N FROM 1 BY 1 UNTIL N > 70000
                   WRITE OUT-R FROM N
               END-PERFORM
               CLOSE OUT-F
               OPEN INPUT OUT-F
               PERFORM VARYING N FROM 1 BY 1 UNTIL N > 70001
                   READ OUT-F AT END DISPLAY 'END ' N
                   NOT AT END IF OUT-R NOT = N DISPLAY N END-IF
                   END-READ
               END-PERFORM
           WHEN 'SORT'
               SORT WORK-F ASCENDING WORK-KEY USING IN-F GIVING OUT-F
           WHEN 'MERGE'
               MERGE WORK-F ASCENDING WORK-KEY USING IN-F IN-G
                   GIVING OUT-F
           WHEN 'SORT V'
               SORT WORK-F DESCENDING WORK-KEY USING VAR-IN
                   GIVING VAR-OUT OUT-F
           WHEN 'SORT P'
               SORT WORK-F ASCENDING WORK-KEY INPUT PROCEDURE FEED
                   OUTPUT PROCEDURE SHOW
           WHEN 'SORT G'
               SORT SUMS ASCENDING SUM-KEY INPUT PROCEDURE FEED-SUMS
                   OUTPUT PROCEDURE SHOW-SUMS
           WHEN 'VARYING'
               OPEN INPUT VAR-IN OUTPUT VAR-OUT
               PERFORM 2 TIMES
                   READ VAR-IN INTO NAME-OF
                   DISPLAY LEN NAME-OF(1:8) '.'
                   WRITE VAR-S FROM VAR-R
               END-PERFORM
               MOVE 9 TO LEN
               WRITE VAR-S
               DISPLAY FS
               CLOSE VAR-IN WITH LOCK
               OPEN INPUT VAR-IN
               DISPLAY FS
           WHEN 'SLOTS'
               OPEN OUTPUT SLOTS
               MOVE 7 TO SLOT
               WRITE SLOT-R FROM 'SEVEN'
               CLOSE SLOTS
               MOVE 0 TO SLOT
               OPEN INPUT SLOTS
               READ SLOTS NEXT
               DISPLAY SLOT SLOT-R
           WHEN 'START'
               OPEN INPUT KEYED
               READ KEYED
               MOVE 'C' TO KEYED-KEY
               START KEYED KEY >= KEYED-KEY
               READ KEYED
               DISPLAY KEYED-R
           WHEN 'PRINT'
               OPEN OUTPUT PRINT-F
               WRITE PRINT-R FROM 'TOP' AFTER PAGE
               WRITE PRINT-R FROM 'BELOW' AFTER 2
           END-EVALUATE
           GOBACK.
       FEED.
           MOVE 2 TO LEN RELEASE WORK-R FROM '1x'
           MOVE 3 TO LEN RELEASE WORK-R FROM 'Axx'.
       FEED-SUMS.
           MOVE '1' TO SUM-KIND MOVE 5 TO SUM-SIZE RELEASE SUM-R
           MOVE 'A' TO SUM-KIND MOVE 610 TO SUM-SIZE RELEASE SUM-R
           MOVE 300 TO SUM-SIZE RELEASE SUM-R.
       SHOW-SUMS.
           PERFORM 3 TIMES
               RETURN SUMS AT END DISPLAY 'END'
               NOT AT END DISPLAY SUM-KIND SUM-SIZE
           END-PERFORM.
       SHOW.
           PERFORM 3 TIMES
               RETURN WORK-F AT END DISPLAY 'END'
               NOT AT END DISPLAY WORK-R(1:LEN) '.'
           END-PERFORM.
