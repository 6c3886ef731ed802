// The values of z/OS's dynit.h, for the keys of `dynalloc`.

export const DISP_OLD = 0x01;
export const DISP_MOD = 0x02;
export const DISP_NEW = 0x04;
export const DISP_SHR = 0x08;

export const DISP_UNCATLG = 0x01;
export const DISP_CATLG = 0x02;
export const DISP_DELETE = 0x04;
export const DISP_KEEP = 0x08;

export const CYL = 0x01;
export const TRK = 0x02;

export const DSORG_UNKNOWN = 0x0000;
export const DSORG_VSAM = 0x0008;
export const DSORG_GS = 0x0080;
export const DSORG_PO = 0x0200;
export const DSORG_POU = 0x0300;
export const DSORG_DA = 0x2000;
export const DSORG_DAU = 0x2100;
export const DSORG_PS = 0x4000;
export const DSORG_PSU = 0x4100;
export const DSORG_IS = 0x8000;
export const DSORG_ISU = 0x8100;

export const RECFM_M = 0x02;
export const RECFM_A = 0x04;
export const RECFM_S = 0x08;
export const RECFM_B = 0x10;
export const RECFM_D = 0x20;
export const RECFM_V = 0x40;
export const RECFM_F = 0x80;
export const RECFM_U = 0xc0;
export const RECFM_FB = 0x90;
export const RECFM_VB = 0x50;
export const RECFM_FBS = 0x98;
export const RECFM_VBS = 0x58;

export const MISC_CLOSE = 0x01;
export const MISC_RELEASE = 0x02;
export const MISC_PERM = 0x04;
export const MISC_CONTIG = 0x08;
export const MISC_ROUND = 0x10;
export const MISC_TERM = 0x20;
export const MISC_DUMMY_DSN = 0x40;
export const MISC_HOLDQ = 0x80;

export const RECORG_KS = 0x80;
export const RECORG_ES = 0x40;
export const RECORG_RR = 0x20;
export const RECORG_LS = 0x10;

export const DSNT_LIBRARY = 0x80;
export const DSNT_PDS = 0x40;
export const DSNT_PIPE = 0x20;
export const DSNT_HFS = 0x10;
export const DSNT_BASIC = 0x02;
export const DSNT_LARGE = 0x01;

export const PATH_OWRONLY = 0x01;
export const PATH_ORDONLY = 0x02;
export const PATH_ORDWR = 0x03;
export const PATH_ONONBLOCK = 0x04;
export const PATH_OAPPEND = 0x08;
export const PATH_OTRUNC = 0x10;
export const PATH_ONOCTTY = 0x20;
export const PATH_OEXCL = 0x40;
export const PATH_OCREAT = 0x80;

export const PATH_SISUID = 0x800;
export const PATH_SISGID = 0x400;
export const PATH_SIRUSR = 0x100;
export const PATH_SIWUSR = 0x080;
export const PATH_SIXUSR = 0x040;
export const PATH_SIRWXU = 0x1c0;
export const PATH_SIRGRP = 0x020;
export const PATH_SIWGRP = 0x010;
export const PATH_SIXGRP = 0x008;
export const PATH_SIRWXG = 0x038;
export const PATH_SIROTH = 0x004;
export const PATH_SIWOTH = 0x002;
export const PATH_SIXOTH = 0x001;
export const PATH_SIRWXO = 0x007;
