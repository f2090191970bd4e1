/* React, which Dash supplies as a global. Without a build step there is no JSX, so `h` makes the elements. */
export const React = window.React;
export const h = React.createElement;
