package io.shuffleguard.audit;

/** New text for a part of a file. Lines and columns count from 1, and the end is not included. */
public record Replacement(
    String file, int startLine, int startColumn, int endLine, int endColumn, String text) {}
